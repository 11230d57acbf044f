# Change environment to learn a task of your own. Every key but that and task is optional:
# `lathe check experiment.yaml` shows the defaults.
name: reinforcement
seed: 1

task: reinforcement
environment:
  gridWorld: # from S to the goal G, around the walls # and the lava L
    timeLimit: 100
    map: |
      S.#...
      ..#.L.
      ......
      .L.#.G

agent:
  dqn:
    rewardScale: 0.01 # brings rewards of 100 down to 1
    nSteps: 1 # longer returns would blame a step for the random ones that follow it
    gamma: 0.9

training:
  steps: 15000

require: # on fresh episodes; `lathe train` exits with 1 if one is missed
  - meanReturn>=85
