# An autoencoder learns what normal rows look like, and flags those that it cannot reproduce.
# Without labels, remove `target` and `anomalous`.
name: anomaly-detection
task: autoencoder
seed: 1

data:
  path: data/penguins.csv # relative to this file
  split: { test: 0.2, validation: 0.2 }

target: species # never an input
anomaly:
  anomalous: [Gentoo] # left out of training
  quantile: 0.95 # the threshold flags 5% of the normal validation rows

network:
  layers: # the output layer follows from the input
    - dense: { units: 32, activation: relu }
    - dense: { name: code, units: 3 }
    - dense: { units: 32, activation: relu }

training:
  epochs: 200
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
  earlyStopping: { patience: 20 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - auc>=0.95
