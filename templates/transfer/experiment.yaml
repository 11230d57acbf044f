# Change data.path to a folder of your own, with a folder of images for each class in it.
# `lathe check experiment.yaml` shows which layers are frozen, kept and new.
name: transfer
seed: 1

data:
  path: data/shapes # relative to this file
  split: { test: 0.2 }

network:
  base: # brings its image size and scaling, and leaves its classifier behind
    model: data/outlines.zip # for photographs: resnet18, whose weights are downloaded once
    freeze: { except: [parts] } # true is faster; resnet18's last block is "layer4*"
    optimizer: { adam: { learningRate: 0.001 } } # for the base's layers that learn
  layers:
    - output: { loss: crossEntropy }

training:
  epochs: 30
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - accuracy>=0.9
