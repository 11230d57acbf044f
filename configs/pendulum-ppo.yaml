# Swings a pendulum up and holds it there, with a continuous torque.
name: pendulum-ppo
task: reinforcement
seed: 1
environment: pendulum
agent:
  ppo: { gamma: 0.95, rewardScale: 0.1 }
training:
  steps: 150000
  optimizer: { adam: { learningRate: 0.002 } }
  schedule: polynomial
