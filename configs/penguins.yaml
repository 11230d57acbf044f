# Tells three species of penguin apart. `npm start` trains this.
name: penguins
seed: 1
data:
  path: ../datasets/penguins.csv
  split: { test: 0.2, validation: 0.15 }
target: species
network:
  layers:
    - dense: { units: 16, activation: relu }
    - dropout: { rate: 0.1 }
training:
  epochs: 200
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
  earlyStopping: { patience: 20 }
