# Whether a sentence from a film review is for or against, with an LSTM that runs both ways.
name: polarity-lstm
data:
  path: data/text/rt-polarity # a file for each label, with a sentence on each line
  split: { test: 0.2 }
text: { tokenizer: { words: { punctuation: true } }, lowercase: true }
network:
  layers:
    - embedding: { size: 64, initializer: { normal: { deviation: 0.02 } } }
    - dropout: { rate: 0.5 }
    - lstm: { units: 32, bidirectional: concat }
    - globalMaxPool: {}
    - dropout: { rate: 0.5 }
training:
  epochs: 3
  batchSize: 50
  optimizer: { adam: { learningRate: 0.004 } }
  schedule: oneCycle
