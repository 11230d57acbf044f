# Balances a pole on a cart with A3C. Its workers race, so no two runs give the same weights.
name: cartpole-a3c
task: reinforcement
seed: 1
environment: cartPole
agent:
  a3c: { workers: 4, rolloutSteps: 32, rewardScale: 0.1 }
training:
  steps: 200000
  schedule: polynomial
