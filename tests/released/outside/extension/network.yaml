format_version: 1
type: network
steps: 30
populations:
  - {name: ticks, size: 4, stimulus: {kind: constant}}
  - {name: cells, size: 4, model: every-nth, parameters: {n: 3}}
projections:
  - {from: ticks, to: cells, kind: one-to-one, weights: 1, delay: 0}
