# ResNet-50 (He et al., 2015), with the stride on each 3 × 3 convolution. Layers have timm's names.
name: resnet50
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imagenet
network:
  layers:
    - conv2d: { name: conv1, filters: 64, kernel: 7, stride: 2, padding: 3, bias: false }
    - batchNorm: { name: bn1, activation: relu }
    - maxPool2d: { name: maxpool, size: 3, stride: 2, padding: 1 }
    - block:
        name: layer1
        layers:
          - conv2d: { name: conv1, filters: 64, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 64, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - conv2d: { name: downsample.0, inputs: [input], filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: downsample.1 }
          - add: { name: out, inputs: [bn3, downsample.1], activation: relu }
    - block:
        name: layer1
        times: 2
        layers:
          - conv2d: { name: conv1, filters: 64, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 64, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input], activation: relu }
    - block:
        name: layer2
        layers:
          - conv2d: { name: conv1, filters: 128, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 128, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 512, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - conv2d:
              name: downsample.0
              inputs: [input]
              filters: 512
              kernel: 1
              stride: 2
              bias: false
          - batchNorm: { name: downsample.1 }
          - add: { name: out, inputs: [bn3, downsample.1], activation: relu }
    - block:
        name: layer2
        times: 3
        layers:
          - conv2d: { name: conv1, filters: 128, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 128, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 512, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input], activation: relu }
    - block:
        name: layer3
        layers:
          - conv2d: { name: conv1, filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 256, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 1024, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - conv2d:
              name: downsample.0
              inputs: [input]
              filters: 1024
              kernel: 1
              stride: 2
              bias: false
          - batchNorm: { name: downsample.1 }
          - add: { name: out, inputs: [bn3, downsample.1], activation: relu }
    - block:
        name: layer3
        times: 5
        layers:
          - conv2d: { name: conv1, filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 256, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 1024, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input], activation: relu }
    - block:
        name: layer4
        layers:
          - conv2d: { name: conv1, filters: 512, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 512, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 2048, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - conv2d:
              name: downsample.0
              inputs: [input]
              filters: 2048
              kernel: 1
              stride: 2
              bias: false
          - batchNorm: { name: downsample.1 }
          - add: { name: out, inputs: [bn3, downsample.1], activation: relu }
    - block:
        name: layer4
        times: 2
        layers:
          - conv2d: { name: conv1, filters: 512, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu }
          - conv2d: { name: conv2, filters: 512, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu }
          - conv2d: { name: conv3, filters: 2048, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input], activation: relu }
    - globalAveragePool: { name: pool }
    - output: { name: fc }
