# Four kinds of flower from 400 photographs, with no pretrained weights.
name: flowers
data:
  format: images
  path: data/images/flowers
  split: { test: 0.2, validation: 0 }
image: { size: 64, fit: crop }
augment:
  - flip
  - crop: { minArea: 0.4 }
  - rotate: { degrees: 20 }
  - colorJitter: { brightness: 0.2, contrast: 0.2 }
normalizer: standardize
network:
  layers:
    - conv2d: { filters: 32, kernel: 3, stride: 2, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - maxPool2d: {}
    - conv2d: { filters: 64, kernel: 3, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - maxPool2d: {}
    - conv2d: { filters: 128, kernel: 3, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - conv2d: { filters: 128, kernel: 3, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - globalAveragePool: {}
    - dropout: { rate: 0.2 }
    - output: { loss: crossEntropy }
training:
  epochs: 80
  batchSize: 32
  optimizer: { adamW: { learningRate: 0.003, weightDecay: 0.05 } }
  schedule: oneCycle
