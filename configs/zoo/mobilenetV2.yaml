# MobileNetV2 at width 1 (Sandler et al., 2018). Layers have timm's names.
name: mobilenetV2
data: { path: images } # a folder for each class
image: { size: 224, channels: 3, fit: crop }
normalizer: imagenet
network:
  layers:
    - conv2d: { name: conv_stem, filters: 32, kernel: 3, stride: 2, padding: 1, bias: false }
    - batchNorm: { name: bn1, activation: relu6 }
    - block:
        name: blocks.0
        layers:
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - conv2d: { name: conv_pw, filters: 16, kernel: 1, bias: false }
          - batchNorm: { name: bn2 }
    - block:
        name: blocks.1
        layers:
          - conv2d: { name: conv_pw, filters: 96, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 24, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - block:
        name: blocks.1
        layers:
          - conv2d: { name: conv_pw, filters: 144, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 24, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input] }
    - block:
        name: blocks.2
        layers:
          - conv2d: { name: conv_pw, filters: 144, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 32, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - block:
        name: blocks.2
        times: 2
        layers:
          - conv2d: { name: conv_pw, filters: 192, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 32, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input] }
    - block:
        name: blocks.3
        layers:
          - conv2d: { name: conv_pw, filters: 192, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 64, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - block:
        name: blocks.3
        times: 3
        layers:
          - conv2d: { name: conv_pw, filters: 384, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 64, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input] }
    - block:
        name: blocks.4
        layers:
          - conv2d: { name: conv_pw, filters: 384, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 96, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - block:
        name: blocks.4
        times: 2
        layers:
          - conv2d: { name: conv_pw, filters: 576, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 96, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input] }
    - block:
        name: blocks.5
        layers:
          - conv2d: { name: conv_pw, filters: 576, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, stride: 2, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 160, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - block:
        name: blocks.5
        times: 2
        layers:
          - conv2d: { name: conv_pw, filters: 960, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 160, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
          - add: { name: out, inputs: [bn3, input] }
    - block:
        name: blocks.6
        layers:
          - conv2d: { name: conv_pw, filters: 960, kernel: 1, bias: false }
          - batchNorm: { name: bn1, activation: relu6 }
          - depthwiseConv2d: { name: conv_dw, kernel: 3, padding: 1, bias: false }
          - batchNorm: { name: bn2, activation: relu6 }
          - conv2d: { name: conv_pwl, filters: 320, kernel: 1, bias: false }
          - batchNorm: { name: bn3 }
    - conv2d: { name: conv_head, filters: 1280, kernel: 1, bias: false }
    - batchNorm: { name: bn2, activation: relu6 }
    - globalAveragePool: { name: pool }
    - output: { name: classifier }
