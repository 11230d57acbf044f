# Change data.path and target to train on a table of your own. Every other key is optional:
# `lathe check experiment.yaml` shows what is inferred.
name: regression
seed: 1

data:
  path: data/penguins.csv # relative to this file
  split: { test: 0.2, validation: 0.15 }

target: body_mass_g
task: regression

network:
  layers: # the output layer follows from the target
    - dense: { units: 32, activation: relu }
    - dense: { units: 16, activation: relu }

training:
  epochs: 200
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
  earlyStopping: { patience: 20 } # keeps the epoch with the lowest validation loss

require: # on the test split; `lathe train` exits with 1 if one is missed
  - r2>=0.8
