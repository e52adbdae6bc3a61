# Regular-spiking and fast-spiking cells in the proportions of Izhikevich, IEEE Trans. Neural
# Networks 14:1569, 2003. A weight is a current for one step, so 2 moves a potential by 1 mV.
format_version: 1
description: 1,000 Izhikevich neurons with random wiring, as an example of a network in YAML
type: network
dt: 0.5 ms
steps: 1000
populations:
  - {name: thalamus, size: 100, stimulus: {kind: poisson, rate: 100 Hz}}
  - {name: excitatory, size: 800, model: izhikevich, parameters: {a: 0.02, d: 8}}
  - {name: inhibitory, size: 200, model: izhikevich, parameters: {a: 0.1, d: 2}}
projections:
  - {from: thalamus, to: excitatory, kind: random, probability: 0.1, weights: 8}
  - {from: thalamus, to: inhibitory, kind: random, probability: 0.1, weights: 4}
  - {from: excitatory, to: excitatory, kind: random, probability: 0.1, weights: [0, 2]}
  - {from: excitatory, to: inhibitory, kind: random, probability: 0.1, weights: [0, 6]}
  - {from: inhibitory, to: excitatory, kind: random, probability: 0.1, weights: [-12, 0]}
  - {from: inhibitory, to: inhibitory, kind: random, probability: 0.1, weights: [-6, 0]}
