# AlexNet, in its form for one device (Krizhevsky, 2014).
name: alexnet
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imagenet
network:
  layers:
    - conv2d: { name: conv1, filters: 64, kernel: 11, stride: 4, padding: 2, activation: relu }
    - maxPool2d: { size: 3, stride: 2 }
    - conv2d: { name: conv2, filters: 192, kernel: 5, padding: 2, activation: relu }
    - maxPool2d: { size: 3, stride: 2 }
    - conv2d: { name: conv3, filters: 384, kernel: 3, padding: 1, activation: relu }
    - conv2d: { name: conv4, filters: 256, kernel: 3, padding: 1, activation: relu }
    - conv2d: { name: conv5, filters: 256, kernel: 3, padding: 1, activation: relu }
    - maxPool2d: { size: 3, stride: 2 }
    - flatten
    - block:
        name: hidden
        times: 2
        layers:
          - dropout: { rate: 0.5 }
          - dense: { name: fc, units: 4096, activation: relu }
    - output: { name: classifier }
