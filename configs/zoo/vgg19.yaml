# VGG with 19 layers of weights (Simonyan and Zisserman, 2014).
name: vgg19
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imagenet
network:
  layers:
    - block:
        name: stage1
        times: 2
        layers:
          - conv2d: { name: conv, filters: 64, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { name: pool1 }
    - block:
        name: stage2
        times: 2
        layers:
          - conv2d: { name: conv, filters: 128, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { name: pool2 }
    - block:
        name: stage3
        times: 4
        layers:
          - conv2d: { name: conv, filters: 256, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { name: pool3 }
    - block:
        name: stage4
        times: 4
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { name: pool4 }
    - block:
        name: stage5
        times: 4
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { name: pool5 }
    - flatten
    - block:
        name: hidden
        times: 2
        layers:
          - dense: { name: fc, units: 4096, activation: relu }
          - dropout: { rate: 0.5 }
    - output: { name: classifier }
