# Change data.path to a folder of your own, with a folder of images for each class in it.
# `lathe check experiment.yaml` shows what is inferred.
name: images
seed: 1

data:
  path: data/shapes # relative to this file
  split: { test: 0.2 }

image: { size: 24, channels: 3, fit: crop } # photographs need a size of 64 or more

augment: # in training only; `lathe transform experiment.yaml --out preview.png` shows the effect
  - flip
  - rotate
  - shift

network:
  layers: # the output layer follows from the classes
    - conv2d: { filters: 8, kernel: 3, padding: same, activation: relu }
    - maxPool2d: { size: 2 }
    - conv2d: { filters: 16, kernel: 3, padding: same, activation: relu }
    - maxPool2d: { size: 2 }
    - flatten: {}
    - dense: { units: 32, activation: relu }

training:
  epochs: 30
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - accuracy>=0.9
