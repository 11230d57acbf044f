# Two classes, with every step of the pipeline written out. Rows with no sex are reported and
# left out.
name: penguin-sex
seed: 1
data:
  path: ../datasets/penguins.csv
  split: { test: 0.2, validation: 0 }
schema:
  species: categorical
  sex: categorical
target: sex
positiveClass: FEMALE
transforms:
  - removeColumns: [island]
  - oneHot: [species]
normalizer: minMax
network:
  layers:
    - dense: { units: 8, activation: tanh }
    - output: { loss: binaryCrossEntropy }
training:
  epochs: 150
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }
