format_version: 1
description: A neuron that fires if both ears hear something in the same step
type: network
populations:
  - {name: ears, size: 2, stimulus: {kind: constant}}  # The platform takes the stimulus's place.
  - {name: detector, size: 1, model: threshold, parameters: {threshold: 1.5}}
projections:
  - {from: ears, to: detector, kind: dense, weights: 1, delay: 0}
output: detector
