# Six kinds of control chart, from a file per series, with a small convolutional network.
name: control-conv
data:
  path: data/sequences/uci_seq/train/features # from synthetic_control_per_file.tar.gz
  sequence:
    layout: files
    labels: { rewrite: { search: features, replace: labels } }
  test: { path: data/sequences/uci_seq/test/features }
target: label
network:
  layers:
    - conv1d: { filters: 32, kernel: 7, padding: same, activation: relu }
    - conv1d: { filters: 32, kernel: 5, dilation: 2, padding: same, activation: relu }
    - conv1d: { filters: 32, kernel: 3, dilation: 4, padding: same, activation: relu }
    - globalAveragePool: {}
training:
  epochs: 100
  batchSize: 16
  optimizer: { adamW: { learningRate: 0.005, weightDecay: 0.05 } }
  schedule: oneCycle
