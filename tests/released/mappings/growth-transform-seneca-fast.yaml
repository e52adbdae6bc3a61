# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: neurons, core: [2, 5], channels: [0, 19]}
  - {layer: neurons, core: [2, 4], channels: [40, 59]}
  - {layer: neurons, core: [3, 4], channels: [80, 99]}
  - {layer: neurons, core: [4, 5], channels: [20, 39]}
  - {layer: neurons, core: [4, 4], channels: [60, 79]}
