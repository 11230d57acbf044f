# Melbourne's lowest temperature, one day ahead, with the default window and network.
name: melbourne
data:
  path: data/sequences/daily-min-temperatures.csv
  split: { test: 0.2 }
task: forecast
target: Temp
horizon: 1
