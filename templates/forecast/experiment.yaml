# Change data and target to forecast series of your own. Every other key but task is optional:
# `lathe check experiment.yaml` shows what is inferred.
name: forecast
seed: 1

data:
  path: data/weather.csv # relative to this file
  sequence: { by: location, orderBy: date } # leave out `by` for a single series
  split: { test: 0.2, validation: 0.15 } # the latest days

task: forecast
target: temp_max # the other columns are further channels
window: 14 # the days that a forecast looks back
horizon: 3 # the days that it looks ahead
calendar: [year]

require: # on the test split; `lathe train` exits with 1 if one is missed
  - skill>=0.05
