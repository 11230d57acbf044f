# Six kinds of control chart, from a file per series, with an LSTM of 10 units.
name: control-lstm
data:
  path: data/sequences/uci_seq/train/features # from synthetic_control_per_file.tar.gz
  sequence:
    layout: files
    labels: { rewrite: { search: features, replace: labels } }
  test: { path: data/sequences/uci_seq/test/features }
target: label
network:
  layers:
    - lstm: { units: 10 }
    - globalAveragePool: {}
training:
  epochs: 150
  batchSize: 16
  optimizer: { adam: { learningRate: 0.02 } }
  schedule: oneCycle
  gradientNormalization: { clipL2PerLayer: 1 }
