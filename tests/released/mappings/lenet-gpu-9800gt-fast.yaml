# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: input, core: [0, 1], columns: [18, 27]}
  - {layer: input, core: [1, 1], columns: [9, 17]}
  - {layer: input, core: [0, 0], columns: [0, 8]}
  - {layer: conv1, core: [0, 1], columns: [18, 27]}
  - {layer: conv1, core: [1, 1], columns: [9, 17]}
  - {layer: conv1, core: [0, 0], columns: [0, 8]}
  - {layer: pool1, core: [0, 1]}
  - {layer: conv2, core: [1, 1], rows: [0, 4], columns: [6, 9]}
  - {layer: conv2, core: [1, 0], rows: [5, 9], columns: [6, 9]}
  - {layer: conv2, core: [2, 1], rows: [5, 9], columns: [3, 5]}
  - {layer: conv2, core: [2, 0], rows: [0, 4], columns: [3, 5]}
  - {layer: conv2, core: [0, 1], rows: [0, 4], columns: [0, 2]}
  - {layer: conv2, core: [0, 0], rows: [5, 9], columns: [0, 2]}
  - {layer: pool2, core: [1, 0]}
  - {layer: dense1, core: [1, 0]}
  - {layer: dense2, core: [1, 0]}
  - {layer: output, core: [0, 0]}
