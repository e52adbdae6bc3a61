format_version: 1
description: Noise that drives two small populations
type: network
dt: 1 ms
steps: 20
populations:
  - {name: noise, size: 16, stimulus: {kind: poisson, rate: 300 Hz}}
  - {name: cells, size: 24, model: izhikevich, parameters: {bias: 3}}
  - {name: readout, size: 4, model: if}
projections:
  - {from: noise, to: cells, kind: random, probability: 0.4, weights: [0, 20]}
  - {from: cells, to: cells, kind: random, probability: 0.1, weights: -10, delay: 2}
  - {from: cells, to: readout, kind: dense, weights: 0.25}
output: readout
probes:
  - {layers: readout}
  - {layers: cells, record: voltage, neurons: 0-1, steps: [0, 4]}
