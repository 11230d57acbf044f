# Death in hospital, from the first 48 hours of intensive care (PhysioNet 2012, set A, unpacked).
name: physionet
data:
  path: data/sequences/set-a/*.txt
  sequence:
    layout: files
    orderBy: Time
    labels: { path: data/sequences/Outcomes-a.txt, on: RecordID }
    steps:
      - pivot:
          names: Parameter
          values: Value
          aggregate: mean
          static: [Age, Gender, Height, ICUType]
          ignore: [RecordID]
      - resample: { every: 3h }
      - forwardFill: { wasMissing: true }
  split: { test: 0.2, validation: 0, byKey: true }
schema:
  Value: { type: double, missing: ["-1"] }
  ICUType: categorical
target: In-hospital_death
normalizer: quantile
network:
  layers:
    - repeat: { name: person, inputs: [static, input] }
    - merge: { inputs: [input, person] }
    - batchNorm: {}
    - dropout: { rate: 0.2 }
    - gru: { name: states, units: 64 }
    - lastStep: { name: last }
    - globalAveragePool: { name: mean, inputs: [states] }
    - globalMaxPool: { name: most, inputs: [states] }
    - merge: { inputs: [last, mean, most] }
    - dropout: { rate: 0.4 }
    - output: {}
training:
  epochs: 8
  batchSize: 32
  optimizer: { adamW: { learningRate: 0.002, weightDecay: 0.1 } }
  schedule: cosine
