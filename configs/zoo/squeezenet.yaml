# SqueezeNet 1.1 (Iandola et al., 2016). The classifier follows the pooling here, with as many weights.
name: squeezenet
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imagenet
network:
  layers:
    - conv2d: { name: conv1, filters: 64, kernel: 3, stride: 2, activation: relu }
    - maxPool2d: { size: 3, stride: 2, padding: [0, 1, 0, 1] }
    - block:
        name: fire
        times: 2
        layers:
          - conv2d: { name: squeeze, filters: 16, kernel: 1, activation: relu }
          - conv2d: { name: expand1x1, filters: 64, kernel: 1, activation: relu }
          - conv2d:
              name: expand3x3
              inputs: [squeeze]
              filters: 64
              kernel: 3
              padding: 1
              activation: relu
          - merge: { name: out, inputs: [expand1x1, expand3x3] }
    - maxPool2d: { size: 3, stride: 2, padding: [0, 1, 0, 1] }
    - block:
        name: fire
        times: 2
        layers:
          - conv2d: { name: squeeze, filters: 32, kernel: 1, activation: relu }
          - conv2d: { name: expand1x1, filters: 128, kernel: 1, activation: relu }
          - conv2d:
              name: expand3x3
              inputs: [squeeze]
              filters: 128
              kernel: 3
              padding: 1
              activation: relu
          - merge: { name: out, inputs: [expand1x1, expand3x3] }
    - maxPool2d: { size: 3, stride: 2, padding: [0, 1, 0, 1] }
    - block:
        name: fire
        times: 2
        layers:
          - conv2d: { name: squeeze, filters: 48, kernel: 1, activation: relu }
          - conv2d: { name: expand1x1, filters: 192, kernel: 1, activation: relu }
          - conv2d:
              name: expand3x3
              inputs: [squeeze]
              filters: 192
              kernel: 3
              padding: 1
              activation: relu
          - merge: { name: out, inputs: [expand1x1, expand3x3] }
    - block:
        name: fire
        times: 2
        layers:
          - conv2d: { name: squeeze, filters: 64, kernel: 1, activation: relu }
          - conv2d: { name: expand1x1, filters: 256, kernel: 1, activation: relu }
          - conv2d:
              name: expand3x3
              inputs: [squeeze]
              filters: 256
              kernel: 3
              padding: 1
              activation: relu
          - merge: { name: out, inputs: [expand1x1, expand3x3] }
    - dropout: { rate: 0.5 }
    - globalAveragePool: { name: pool }
    - output: { name: classifier }
