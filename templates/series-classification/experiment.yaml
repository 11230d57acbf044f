# Change data.path to a table of your own with a row per step, in any order.
# `lathe check experiment.yaml` shows what is inferred.
name: series-classification
seed: 1

data:
  path: data/signals.csv # relative to this file
  sequence:
    by: id # the column that names a row's series
    orderBy: step # numbers, times or durations
  split: { test: 0.2 } # whole series

target: shape # the same in every row of a series

network:
  layers: # the output layer follows from the classes
    - lstm: { units: 16 }
    - globalAveragePool: {} # over the steps that each series has

training:
  epochs: 50
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }
  gradientNormalization: { clipL2PerLayer: 1 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - accuracy>=0.85
