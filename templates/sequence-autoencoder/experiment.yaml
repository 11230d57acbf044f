# An autoencoder squeezes each string into one vector, and spells it out again from that.
# Without labels, remove `target` and `anomaly`. For a file with a string a line, remove `column` too.
name: sequence-autoencoder
task: autoencoder
seed: 1

data:
  path: data/codes.csv # relative to this file
  split: { test: 0.2, validation: 0.1 }

text: { column: code, tokenizer: characters }

target: kind # never an input
anomaly:
  anomalous: [malformed] # left out of training

network:
  layers: # the output layer follows from the vocabulary
    - embedding: { size: 16 }
    - lstm: { name: code, units: 48, output: last }
    - repeat: { inputs: [code, tokens] } # once for each step of the input
    - lstm: { units: 48 }

training:
  epochs: 20
  batchSize: 32
  optimizer: { adam: { learningRate: 0.01 } }
  earlyStopping: { patience: 5 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - auc>=0.95
