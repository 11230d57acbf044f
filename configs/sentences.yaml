# A language model of characters, on generated sentences. `lathe generate` then writes more.
name: sentences
task: languageModel

data:
  path: ../datasets/sentences.txt
  split: { test: 0.2 }

network:
  layers:
    - embedding: { size: 16 }
    - gru: { units: 48 }

training:
  epochs: 10
  batchSize: 16
  optimizer: { adam: { learningRate: 0.01 } }
