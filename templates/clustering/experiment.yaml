# For `lathe cluster`, which groups documents with no training and no labels.
name: notes
seed: 1

data:
  path: data/notes.csv # relative to this file; or a folder of documents, a URL or a feed

text:
  column: text # without it, a table's rows are clustered by all their columns
  stopWords: english

cluster:
  # clusters: 4 # left out, so the number with the best silhouette is taken
  vectors: tfidf # or doc2vec
  id: id
  label: topic # known classes, only used to find the purity
