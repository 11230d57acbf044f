# One network for a class and a number. The island goes through an embedding, the measurements
# through a dense layer, and each target has its own output.
name: penguin-branches
seed: 1
data:
  path: ../datasets/penguins.csv
  split: { test: 0.2, validation: 0 }
target: [species, body_mass_g]
inputs:
  place: { columns: [island], encoding: index }
  body: remaining
network:
  layers:
    - embedding: { name: placeVector, inputs: [place], size: 2 }
    - dense: { name: bodyVector, inputs: [body], units: 16, activation: relu }
    - merge: { inputs: [placeVector, bodyVector] }
    - dense: { units: 16, activation: relu }
    - output: { target: species }
    - output: { target: body_mass_g, lossWeight: 2 }
training:
  epochs: 40
  batchSize: 16
  optimizer: { adam: { learningRate: 0.005 } }
