type: network
steps: 3
dt: 1 ms
populations:
  - {name: a, size: [2, 3, 3], stimulus: {kind: poisson, rate: 20 Hz, steps: [0, 1]}}
  - {name: b, size: [1, 2, 2], model: lif, parameters: {threshold: [1, 2, 3, 4]}}
projections:
  - {from: a, to: b, kind: convolution, weights: [[[[1]], [[2]]]], stride: 2, padding: 0}
  - {from: b, to: b, kind: random, probability: 0.5, weights: [0, 1], delay: 2}
  - {from: b, to: b, kind: one-to-one, weights: -1, scale: 2}
probes: [{layers: b, record: voltage, neurons: 0-1 3}]
