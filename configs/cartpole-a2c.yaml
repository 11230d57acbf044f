# Balances a pole on a cart with A2C.
name: cartpole-a2c
task: reinforcement
seed: 1
environment: cartPole
agent:
  a2c: { environments: 8, rolloutSteps: 16, rewardScale: 0.1 }
training:
  steps: 200000
  schedule: polynomial
