# Tiny YOLOv2 for Pascal VOC (Redmon and Farhadi, 2016).
name: tinyYolo
task: detection
data: { path: images } # with an annotation file for each image
image: { size: 416, channels: 3 }
normalizer: imageScale
network:
  layers:
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 16, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: &leaky { leakyRelu: { alpha: 0.1 } } }
          - maxPool2d
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 32, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
          - maxPool2d
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 64, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
          - maxPool2d
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 128, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
          - maxPool2d
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 256, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
          - maxPool2d
    - block:
        name: stage
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
          - maxPool2d: { stride: 1, padding: same }
    - block:
        name: stage
        times: 2
        layers:
          - conv2d: { name: conv, filters: 1024, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn, activation: *leaky }
    - output
