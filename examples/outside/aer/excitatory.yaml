# Without negative weights, the core has to agree with lif256.npe in every step.
format_version: 1
type: network
dt: 1 ms
steps: 50
populations:
  - {name: noise, size: 40, stimulus: {kind: poisson, rate: 300 Hz}}
  - {name: hidden, size: 30, model: if}
projections:
  - {from: noise, to: hidden, kind: random, probability: 0.5, weights: 7}
  - {from: noise, to: hidden, kind: random, probability: 0.3, weights: 2, delay: 3}
programs:
  - {file: lif256.npe, layers: hidden, parameters: {threshold: 30, leak: 5}}
