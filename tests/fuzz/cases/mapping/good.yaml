format_version: 1
slices:
  - {layer: board, core: [0, 0], rows: [0, 1]}
  - {layer: board, core: [1, 0], rows: [2, 3]}
  - {layer: life, core: [0, 1], neurons: 0-7 8-15}
  - {layer: kill, core: [7, 7]}
