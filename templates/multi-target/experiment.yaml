# One network predicts several columns, classes and numbers alike.
# `lathe check experiment.yaml` shows what is inferred.
name: multi-target
seed: 1

data:
  path: data/penguins.csv # relative to this file
  split: { test: 0.2, validation: 0.15 }

target: [species, body_mass_g]

network:
  layers: # an output layer follows for each target
    - dense: { units: 32, activation: relu }
    - dense: { units: 16, activation: relu }

training:
  epochs: 200
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
  earlyStopping: { patience: 20 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - species.accuracy>=0.9
  - body_mass_g.r2>=0.75
