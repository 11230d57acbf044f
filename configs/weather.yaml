# Forecasting: a week of night temperatures in two cities, with a recurrent network.
name: weather
seed: 1
data:
  path: ../datasets/weather.csv
  sequence: { by: location }
  split: { test: 0.2, validation: 0.15 }
task: forecast
target: temp_min
window: 14
horizon: 7
calendar: [year]
relative: false
network:
  layers:
    - gru: { units: 16, output: last }
training:
  epochs: 15
  batchSize: 32
  optimizer: { adam: { learningRate: 0.005 } }
  earlyStopping: { patience: 5 }
