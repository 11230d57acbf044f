# Darknet-19 (Redmon and Farhadi, 2016). Its last 1 × 1 convolution is the output, after the pooling.
name: darknet19
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imageScale
network:
  layers:
    - block:
        name: stage1
        layers:
          - conv2d: { name: conv, filters: 32, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: &leaky { leakyRelu: { alpha: 0.1 } } }
    - maxPool2d
    - block:
        name: stage2
        layers:
          - conv2d: { name: conv, filters: 64, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - maxPool2d
    - block:
        name: stage3
        layers:
          - conv2d: { name: conv, filters: 128, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - block:
        name: stage3
        layers:
          - conv2d: { name: conv1, filters: 64, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: *leaky }
          - conv2d: { name: conv2, filters: 128, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: *leaky }
    - maxPool2d
    - block:
        name: stage4
        layers:
          - conv2d: { name: conv, filters: 256, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - block:
        name: stage4
        layers:
          - conv2d: { name: conv1, filters: 128, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: *leaky }
          - conv2d: { name: conv2, filters: 256, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: *leaky }
    - maxPool2d
    - block:
        name: stage5
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - block:
        name: stage5
        times: 2
        layers:
          - conv2d: { name: conv1, filters: 256, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: *leaky }
          - conv2d: { name: conv2, filters: 512, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: *leaky }
    - maxPool2d
    - block:
        name: stage6
        layers:
          - conv2d: { name: conv, filters: 1024, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - block:
        name: stage6
        times: 2
        layers:
          - conv2d: { name: conv1, filters: 512, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: *leaky }
          - conv2d: { name: conv2, filters: 1024, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: *leaky }
    - globalAveragePool: { name: pool }
    - output: { name: classifier }
