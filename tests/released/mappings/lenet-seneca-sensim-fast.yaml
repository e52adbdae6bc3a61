# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: input, core: [0, 0]}
  - {layer: conv1, core: [1, 0]}
  - {layer: pool1, core: [2, 0]}
  - {layer: conv2, core: [3, 0]}
  - {layer: pool2, core: [4, 0]}
  - {layer: dense1, core: [5, 0]}
  - {layer: dense2, core: [6, 0]}
  - {layer: output, core: [7, 0]}
