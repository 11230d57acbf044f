# Balances a pole on a cart with PPO.
name: cartpole-ppo
task: reinforcement
seed: 1
environment: cartPole
agent:
  ppo: { environments: 8, rolloutSteps: 32, batchSize: 256, epochs: 20, gamma: 0.98, lambda: 0.8 }
training:
  steps: 100000
  optimizer: { adam: { learningRate: 0.001 } }
  schedule: polynomial
