# Labels each minute of generated pump readings, with the pump's size as a static input.
name: pumps
data:
  path: ../datasets/pumps.csv
  sequence: { by: pump, orderBy: minute, static: [size], labels: { per: step } }
  split: { test: 0.2, byKey: true }
target: state
training:
  epochs: 40
  optimizer: { adam: { learningRate: 0.01 } }
