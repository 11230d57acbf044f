# Each row has any number of labels. Change data.path and target to train on a table of your own.
name: multi-label
task: multiLabel
seed: 1

data:
  path: data/faults.csv # relative to this file
  split: { test: 0.2, validation: 0.15 }

target: faults # cells such as "friction;leak"; an empty one means none

network:
  layers: # the output layer follows from the labels
    - dense: { units: 16, activation: relu }

training:
  epochs: 100
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }
  earlyStopping: { patience: 10 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - f1>=0.85
