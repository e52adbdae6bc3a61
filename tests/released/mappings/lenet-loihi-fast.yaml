# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: input, core: [2, 4], columns: [0, 13]}
  - {layer: input, core: [1, 2], columns: [14, 27]}
  - {layer: conv1, core: [2, 5], channels: [0, 1], columns: [0, 13]}
  - {layer: conv1, core: [1, 4], channels: [2, 3], columns: [14, 27]}
  - {layer: conv1, core: [4, 5], channels: [4, 5], columns: [0, 13]}
  - {layer: conv1, core: [3, 6], channels: [2, 3], columns: [0, 13]}
  - {layer: conv1, core: [1, 3], channels: [0, 1], columns: [14, 27]}
  - {layer: conv1, core: [2, 2], channels: [4, 5], columns: [14, 27]}
  - {layer: pool1, core: [3, 5], columns: [0, 6]}
  - {layer: pool1, core: [2, 3], columns: [7, 13]}
  - {layer: conv2, core: [3, 3], channels: [0, 4], columns: [5, 9]}
  - {layer: conv2, core: [2, 3], channels: [5, 9], columns: [5, 9]}
  - {layer: conv2, core: [4, 4], channels: [0, 4], columns: [0, 4]}
  - {layer: conv2, core: [3, 5], channels: [5, 9], columns: [0, 4]}
  - {layer: conv2, core: [3, 4], channels: [10, 15], columns: [0, 4]}
  - {layer: conv2, core: [2, 4], channels: [10, 15], columns: [5, 9]}
  - {layer: pool2, core: [3, 4]}
  - {layer: dense1, core: [3, 4]}
  - {layer: dense2, core: [3, 4]}
  - {layer: output, core: [1, 1]}
