# Classifies generated signals of unequal length, from a table with a row per step.
name: signals
data:
  path: ../datasets/signals.csv
  sequence: { by: id, orderBy: step }
  split: { test: 0.2 }
target: shape
training:
  epochs: 40
  optimizer: { adam: { learningRate: 0.01 } }
