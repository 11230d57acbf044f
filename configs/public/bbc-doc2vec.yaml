# Doc2Vec as a classifier of news. It expects bbc.tar.gz unpacked in data/text beside this file.
name: bbc
task: doc2vec
data:
  path: data/text/bbc
  split: { test: 0.2 }
text: { labels: folder, lowercase: true, minCount: 2 }
