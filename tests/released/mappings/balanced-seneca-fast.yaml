# Cores are [x, y]. Ranges are [first, last]; one that is left out is whole.
format_version: 1
slices:
  - {layer: excitatory, core: [0, 0], channels: [0, 399]}
  - {layer: excitatory, core: [1, 0], channels: [400, 799]}
  - {layer: inhibitory, core: [0, 0]}
