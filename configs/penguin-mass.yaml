# Regression: a penguin's mass in grams, from its other measurements.
name: penguin-mass
seed: 1
data:
  path: ../datasets/penguins.csv
  split: { test: 0.2, validation: 0.15 }
target: body_mass_g
network:
  layers:
    - dense: { units: 32, activation: tanh }
training:
  epochs: 300
  batchSize: 16
  optimizer: { nesterov: { learningRate: 0.01 } }
  l2: 0.001
  earlyStopping: { patience: 30 }
