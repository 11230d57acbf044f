# LeNet (LeCun et al., 1998), at the widths that Caffe made common.
name: lenet
data: { path: images } # a folder for each class
image: { size: 28, channels: 1 }
normalizer: imageScale
network:
  layers:
    - conv2d: { name: conv1, filters: 20, kernel: 5, activation: relu }
    - maxPool2d
    - conv2d: { name: conv2, filters: 50, kernel: 5, activation: relu }
    - maxPool2d
    - flatten
    - dense: { name: fc1, units: 500, activation: relu }
    - output: { name: fc2 }
