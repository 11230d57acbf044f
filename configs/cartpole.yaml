# Balance a pole on a cart. An episode lasts at most 500 steps, and each earns 1.
name: cartpole
task: reinforcement
environment: cartPole
agent: { dqn: { double: true } }
training:
  steps: 100000
require: [meanReturn>=475]
