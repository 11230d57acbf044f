# A language model learns to predict each token of a text from those before it.
name: language-model
task: languageModel
seed: 1

data:
  path: data/sentences.txt # relative to this file; a folder of .txt files works too
  split: { test: 0.1, validation: 0.1 }

text:
  tokenizer: characters # or words, or whitespace
  unit: line # for a book: `unit: piece` and `pieceLength: 100`

network:
  layers: # the output layer follows from the vocabulary
    - embedding: { size: 16 }
    - lstm: { units: 64 }

training:
  epochs: 12
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }
  earlyStopping: { patience: 3 }

require: # on the test split; `lathe train` exits with 1 if one is missed
  - perplexity<=1.5
