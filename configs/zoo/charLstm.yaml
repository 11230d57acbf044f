# A language model of characters: two LSTM layers (after Graves, 2013).
name: charLstm
task: languageModel
data: { path: text.txt }
network:
  layers:
    - embedding: { size: 64 }
    - block:
        name: memory
        times: 2
        layers:
          - lstm: { units: 200 }
    - output
