# Which of nine speakers said a vowel, from 12 channels of 7 to 29 steps.
name: japanese-vowels
data:
  path: data/sequences/JapaneseVowels/JapaneseVowels_TRAIN.ts
  test: { path: data/sequences/JapaneseVowels/JapaneseVowels_TEST.ts }
target: speaker
network:
  layers:
    - dropout: { rate: 0.1 }
    - lstm: { units: 64, bidirectional: concat }
    - globalAveragePool: {}
    - dropout: { rate: 0.3 }
training:
  epochs: 60
  batchSize: 16
  optimizer: { adamW: { learningRate: 0.005, weightDecay: 0.05 } }
  schedule: oneCycle
  gradientNormalization: { clipL2PerLayer: 1 }
