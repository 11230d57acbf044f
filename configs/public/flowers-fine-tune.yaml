# Fine-tunes the last block of a ResNet-18 that learned ImageNet. Its weights are downloaded once.
name: flowers-fine-tune
seed: 1
data:
  format: images
  path: data/images/flowers
  split: { test: 0.2 }
network:
  base:
    model: resnet18
    weights: hf:timm/resnet18.a1_in1k
    freeze: { except: ["layer4*"] }
    optimizer: { adam: { learningRate: 0.0001 } }
  layers:
    - output: { loss: crossEntropy }
training:
  epochs: 6
  batchSize: 16
  optimizer: { adam: { learningRate: 0.003 } }
