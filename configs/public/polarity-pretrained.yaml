# Kim's CNN on two copies of pretrained word vectors, of which one is tuned.
name: polarity-pretrained
data:
  path: data/text/rt-polarity # a file for each label, with a sentence on each line
  split: { test: 0.2 }
text: { tokenizer: { words: { punctuation: true } }, lowercase: true }
wordVectors: { path: vectors.txt } # yours: any vector file, or a model zip
network:
  layers:
    - embedding: { name: fixed, inputs: [tokens], frozen: true }
    - embedding: { name: tuned, inputs: [tokens] }
    - merge: { inputs: [fixed, tuned] }
    - dropout: { name: words, rate: 0.5 }
    - conv1d: { inputs: [words], filters: 64, kernel: 3, padding: same, activation: relu }
    - globalMaxPool: { name: width3 }
    - conv1d: { inputs: [words], filters: 64, kernel: 4, padding: same, activation: relu }
    - globalMaxPool: { name: width4 }
    - conv1d: { inputs: [words], filters: 64, kernel: 5, padding: same, activation: relu }
    - globalMaxPool: { name: width5 }
    - merge: { inputs: [width3, width4, width5] }
    - dropout: { rate: 0.5 }
training:
  epochs: 4
  batchSize: 50
  optimizer: { adam: { learningRate: 0.002 } }
  schedule: oneCycle
