# Word2Vec learns a vector for each word from the words around it.
name: word-vectors
task: word2vec
seed: 1

data:
  path: data/sentences.txt # relative to this file; a .gz or a folder of text works too

text:
  lowercase: true
  minCount: 5 # rarer words get no vector

embedding:
  algorithm: skipGram # or cbow, which is faster
  size: 32 # 100 to 300 for a real corpus
  window: 2 # a wider one groups words by topic, a narrower one by their role
  sample: 0 # 0.001 for a real corpus: it thins out words such as "the"

training:
  epochs: 20
