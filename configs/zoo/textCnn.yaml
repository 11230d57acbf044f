# A convolutional network for sentences (Kim, 2014).
name: textCnn
data: { path: texts } # a file for each label, with a sentence on each line
text: { tokenizer: words, lowercase: true }
network:
  layers:
    - embedding: { name: words, size: 300 }
    - block:
        name: width3
        layers:
          - conv1d: { inputs: [words], filters: 100, kernel: 3, padding: same, activation: relu }
          - globalMaxPool: { name: out }
    - block:
        name: width4
        layers:
          - conv1d: { inputs: [words], filters: 100, kernel: 4, padding: same, activation: relu }
          - globalMaxPool: { name: out }
    - block:
        name: width5
        layers:
          - conv1d: { inputs: [words], filters: 100, kernel: 5, padding: same, activation: relu }
          - globalMaxPool: { name: out }
    - merge: { inputs: [width3.0.out, width4.0.out, width5.0.out] }
    - dropout: { rate: 0.5 }
    - output
