# A convolutional DQN learns the shortest safe way round the lava, from pictures alone.
name: cliff-pixels
task: reinforcement
environment:
  malmo: { file: cliff-mission.xml, observations: pixels }
pixels: { size: [12, 20], grey: true }
network:
  layers:
    - conv2d: { filters: 16, kernel: 2, stride: 2, activation: relu }
    - flatten: {}
    - dense: { units: 64, activation: relu }
agent:
  dqn:
    double: true
    # A random walk seldom reaches the goal, and these steps cost next to nothing.
    warmUp: 20000
    batchSize: 32
    nSteps: 1
    gamma: 0.9
    rewardScale: 0.01
    targetUpdatePeriod: 200
    epsilon: { start: 0.3, end: 0.3 }
training:
  steps: 40000
  optimizer: { adam: { learningRate: 0.001 } }
  check: { everySteps: 1000, episodes: 1 }
