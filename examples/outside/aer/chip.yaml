format_version: 1
description: SENECA models around one core that is lif256.v
extends: seneca
standing:
  kind: assumed
  evidence: Its RTL core takes the cycles that it is simulated to take, at assumed energies.
mesh: {width: 2, height: 2}
mapping:
  mapper: sequential
  pins: [{layers: hidden, kind: lif256}]
regions:
  - x: 1
    y: 0
    core:
      kind: lif256
      check: false  # With negative weights, no neuron program says when it fires.
      energy_per_cycle: 1 pJ (assumed)
      energy_per_synapse: 4 pJ (assumed)
      energy_per_update: 3 pJ (assumed)
      energy_per_spike: 5 pJ (assumed)
