# The Adult census files as published: no header, ? for a gap, and test labels that end in a stop.
data:
  path: adult-train.csv.gz
  test: { path: adult-test.csv.gz }
  format:
    csv:
      header: false
      columns:
        [
          age,
          workclass,
          fnlwgt,
          education,
          education-num,
          marital-status,
          occupation,
          relationship,
          race,
          sex,
          capital-gain,
          capital-loss,
          hours-per-week,
          native-country,
          income,
        ]
schema:
  income: { type: categorical, replace: [{ pattern: '\.$' }] }
target: income
