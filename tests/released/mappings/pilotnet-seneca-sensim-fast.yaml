# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: conv1, core: [0, 0]}
  - {layer: conv2, core: [1, 0]}
  - {layer: conv3, core: [2, 0]}
  - {layer: conv4, core: [3, 0]}
  - {layer: conv5, core: [4, 0]}
  - {layer: fc1, core: [5, 0]}
  - {layer: fc2, core: [6, 0]}
  - {layer: fc3, core: [7, 0]}
  - {layer: fc4, core: [8, 0]}
  - {layer: fc5, core: [9, 0]}
