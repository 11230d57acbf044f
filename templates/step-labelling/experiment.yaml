# Change data.path to a table of your own with a row per step, in any order.
# `lathe check experiment.yaml` shows what is inferred.
name: step-labelling
seed: 1

data:
  path: data/pumps.csv # relative to this file
  sequence:
    by: pump # the column that names a row's series
    orderBy: minute # numbers, times or durations
    static: [size] # one value for a whole series: these columns are the input `static`
    labels: { per: step } # a step whose label is empty is read, but not scored
  split: { test: 0.2 } # whole series

target: state

network:
  layers: # the output layer follows from the classes, and answers at each step
    - repeat: { name: sizes, inputs: [static, input] }
    - merge: { inputs: [input, sizes] }
    - gru: { units: 16 } # `bidirectional: concat` lets each step see the later ones too

training:
  epochs: 40
  batchSize: 8
  optimizer: { adam: { learningRate: 0.01 } }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - accuracy>=0.85
