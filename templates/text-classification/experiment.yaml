# Sends each message to a team, from its words.
name: text-classification
seed: 1

data:
  path: data/tickets.csv # relative to this file
  split: { test: 0.2, validation: 0.1 }

text: { column: message, tokenizer: words, lowercase: true }
target: team

# To start from word vectors, name a vector file or a model zip, and remove the embedding's size.
# wordVectors: { path: glove.txt }

network:
  layers: # the output layer follows from the target
    - embedding: { size: 32 }
    - dropout: { rate: 0.3 }
    - conv1d: { filters: 64, kernel: 3, padding: same, activation: relu } # runs of three words
    - globalMaxPool: {}
    - dropout: { rate: 0.3 }

training:
  epochs: 8
  batchSize: 32
  optimizer: { adam: { learningRate: 0.005 } }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - accuracy>=0.95
