type: nir
framework: sinabs
steps: 2
