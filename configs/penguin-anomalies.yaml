# A denoising variational autoencoder that has seen only Adelie penguins.
name: penguin-anomalies
task: autoencoder
data:
  path: ../datasets/penguins.csv
  split: { test: 0.25, validation: 0.15 }
target: species
anomaly: { normal: [Adelie], quantile: 0.95 }
network:
  layers:
    - gaussianNoise: { deviation: 0.1 }
    - dense: { units: 32, activation: relu }
    - variational: { name: code, units: 2, klWeight: 0.5 }
    - dense: { units: 32, activation: relu }
training:
  epochs: 100
  batchSize: 16
