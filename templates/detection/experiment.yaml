# Change data.path to pictures of your own, with Pascal VOC or YOLO annotations.
# `lathe check experiment.yaml` shows what is inferred.
name: detection
task: detection
seed: 1

data:
  path: data/scenes # relative to this file
  split: { test: 0.2 }

image: { size: 48 } # photographs need a size of 224 or more

augment: # in training only; the boxes move with the pixels
  - flip
  - shift
  - scale

detection: { anchors: 2 } # box shapes, which k-means finds

network:
  layers: # they end in a grid, here 6 x 6; the output layer follows from the anchors and classes
    - conv2d: { filters: 16, kernel: 3, stride: 2, padding: same, activation: relu }
    - conv2d: { filters: 16, kernel: 3, stride: 2, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - conv2d: { filters: 32, kernel: 3, stride: 2, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - conv2d: { filters: 32, kernel: 3, padding: same, bias: false }
    - batchNorm: { activation: relu }

training:
  epochs: 100
  batchSize: 8
  optimizer: { adam: { learningRate: 0.01 } }
  schedule: cosine

require: # on the test split; `lathe train` exits with 1 if one is missed
  - map50>=0.7
