# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: board, core: [0, 0], columns: [0, 11]}
  - {layer: board, core: [1, 0], columns: [12, 23]}
  - {layer: life, core: [0, 0], columns: [0, 11]}
  - {layer: life, core: [1, 0], columns: [12, 23]}
  - {layer: kill, core: [0, 0], columns: [0, 11]}
  - {layer: kill, core: [1, 0], columns: [12, 23]}
