# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: board, core: [1, 0]}
  - {layer: life, core: [1, 0]}
  - {layer: kill, core: [1, 0]}
