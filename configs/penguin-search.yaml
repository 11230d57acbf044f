# Weighs penguins. `lathe tune` searches for a better network than the one that `lathe train` uses.
name: penguin-search
data:
  path: ../datasets/penguins.csv
  split: { test: 0.2, validation: 0.2 }
target: body_mass_g
network:
  layers:
    - dense: { units: 16, activation: relu }
    - dropout: { rate: 0.1 }
training:
  epochs: 90
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
search:
  metric: rmse
  trials: 27
  halving: { rounds: 3, factor: 3 }
  space:
    training.optimizer.adam.learningRate: { log: [0.0001, 0.1] }
    network.layers[0].dense.units: { logInteger: [4, 128] }
    network.layers[0].dense.activation: { choice: [relu, tanh] }
    network.layers[1].dropout.rate: { uniform: [0, 0.4] }
    # One to three pairs of a dense layer and its dropout.
    network.layers[0]: { repeat: [1, 3], span: 2 }
