# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: cells, core: [2, 0], channels: [0, 5]}
  - {layer: cells, core: [0, 1], channels: [6, 6]}
  - {layer: cells, core: [2, 1], channels: [7, 23]}
  - {layer: readout, core: [2, 0], channels: [0, 0]}
  - {layer: readout, core: [0, 1], channels: [2, 3]}
  - {layer: readout, core: [1, 0], channels: [1, 1]}
