# The default autoencoder for characters, on generated part codes.
name: codes
task: autoencoder

data:
  path: ../datasets/codes.csv
  split: { test: 0.2, validation: 0.1 }

text: { column: code }
target: kind
anomaly: { anomalous: [malformed] }

training:
  epochs: 20
  batchSize: 32
  optimizer: { adam: { learningRate: 0.01 } }
