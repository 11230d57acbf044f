# U-Net (Ronneberger et al., 2015), padded to keep the size. It learns to take noise out of images.
name: unet
task: autoencoder
data: { path: images }
image: { size: 128, channels: 1 } # a multiple of 16
normalizer: imageScale
network:
  layers:
    - gaussianNoise: { deviation: 0.1 }
    - block:
        name: down1
        times: 2
        layers:
          - conv2d: { name: conv, filters: 64, kernel: 3, padding: 1, activation: relu }
    - maxPool2d
    - block:
        name: down2
        times: 2
        layers:
          - conv2d: { name: conv, filters: 128, kernel: 3, padding: 1, activation: relu }
    - maxPool2d
    - block:
        name: down3
        times: 2
        layers:
          - conv2d: { name: conv, filters: 256, kernel: 3, padding: 1, activation: relu }
    - maxPool2d
    - block:
        name: down4
        times: 2
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, activation: relu }
    - maxPool2d
    - block:
        name: bottom
        times: 2
        layers:
          - conv2d: { name: conv, filters: 1024, kernel: 3, padding: 1, activation: relu }
    - transposedConv2d: { name: enlarge4, filters: 512, kernel: 2, stride: 2 }
    - merge: { inputs: [down4.1.conv, enlarge4] }
    - block:
        name: up4
        times: 2
        layers:
          - conv2d: { name: conv, filters: 512, kernel: 3, padding: 1, activation: relu }
    - transposedConv2d: { name: enlarge3, filters: 256, kernel: 2, stride: 2 }
    - merge: { inputs: [down3.1.conv, enlarge3] }
    - block:
        name: up3
        times: 2
        layers:
          - conv2d: { name: conv, filters: 256, kernel: 3, padding: 1, activation: relu }
    - transposedConv2d: { name: enlarge2, filters: 128, kernel: 2, stride: 2 }
    - merge: { inputs: [down2.1.conv, enlarge2] }
    - block:
        name: up2
        times: 2
        layers:
          - conv2d: { name: conv, filters: 128, kernel: 3, padding: 1, activation: relu }
    - transposedConv2d: { name: enlarge1, filters: 64, kernel: 2, stride: 2 }
    - merge: { inputs: [down1.1.conv, enlarge1] }
    - block:
        name: up1
        times: 2
        layers:
          - conv2d: { name: conv, filters: 64, kernel: 3, padding: 1, activation: relu }
    - output
