# Classifies generated drawings, from a folder for each class, with the default network.
name: shapes
data:
  path: ../datasets/shapes
  split: { test: 0.2 }
image: { size: 16, channels: 1 }
augment: [flip, shift]
training:
  epochs: 30
  optimizer: { adam: { learningRate: 0.003 } }
