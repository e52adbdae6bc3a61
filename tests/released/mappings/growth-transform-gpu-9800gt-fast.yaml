# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: neurons, core: [0, 0]}
