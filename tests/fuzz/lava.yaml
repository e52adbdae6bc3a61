type: lava
steps: 2
