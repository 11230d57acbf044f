# Handwritten digits, with batch normalization and small distortions.
name: mnist-cnn
data:
  format: idx
  path: data/images/mnist/train-images-idx3-ubyte.gz
  labels: data/images/mnist/train-labels-idx1-ubyte.gz
  test:
    path: data/images/mnist/t10k-images-idx3-ubyte.gz
    labels: data/images/mnist/t10k-labels-idx1-ubyte.gz
  split: { validation: 0 }
augment:
  - rotate: { degrees: 10 }
  - scale: { min: 0.9, max: 1.1 }
  - shift: { horizontal: 0.07, vertical: 0.07 }
normalizer: imageScale
network:
  layers:
    - conv2d: { filters: 32, kernel: 5, bias: false }
    - maxPool2d: {}
    - batchNorm: { activation: relu }
    - conv2d: { filters: 48, kernel: 3, padding: same, bias: false }
    - batchNorm: { activation: relu }
    - conv2d: { filters: 64, kernel: 3, bias: false }
    - maxPool2d: {}
    - batchNorm: { activation: relu }
    - flatten: {}
    - dense: { units: 128 }
    - batchNorm: { activation: relu }
    - dropout: { rate: 0.25 }
    - output: { loss: crossEntropy }
training:
  epochs: 10
  batchSize: 128
  optimizer: { adamW: { learningRate: 0.004, weightDecay: 0.02 } }
  schedule: oneCycle
