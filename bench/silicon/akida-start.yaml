# The structure of akida-akd1500, and rough costs for its calibration to start from.
# docs/table-core.md gives the reason for each setting.
format_version: 1
description: BrainChip's AKD1500, with an input unit and 32 event processors
mesh: {width: 6, height: 6, cores_per_router: [2, 2]}
clock: 400 MHz
technology: {scaling: false}
power:
  floor: 112 mW (BrainChip measures 111 to 116 mW)
mapping: {max_passes: 64}
noc:
  flit_bits: 256
  packet: {format: compressed, spikes_per_flit: 8}
  input_fifo_flits: 16384
  energy_per_bit: 0 (part of the cost of an event)
shared_memory:
  on_chip: false
  capacity: 1 GiB
  time_per_bit: 1 ns
  energy_per_bit: 0 (outside the supply that was measured)
core:
  kind: table
  max_slices: 1
  max_columns: 32
  max_inputs: 90112
  max_neurons: 16777216
  memory: 40 KiB
  weight_bits: 4
  state_bits: 0
  holds_dense_weights: false
  input_layer: never
  streams_spikes: false
  channel_group: 8
  time:
    convolution_synapse: 0.2 ns
    discarded_synapse: 0.2 ns
    sparse_synapse: 0.2 ns
    dense_synapse: 10 ns
    neuron: 2.5 ns
    kernel: 2.5 ns
  energy:
    convolution_synapse: 4 pJ
    discarded_synapse: 4 pJ
    sparse_synapse: 4 pJ
    dense_synapse: 4 pJ
    neuron: 50 pJ
    kernel: 50 pJ
    event: 50 pJ
regions:
  - {x: [0, 1], y: [0, 1], dead: true}
  - x: 0
    y: 0
    core:
      input_layer: only
      max_columns: null
      max_inputs: null
      weight_bits: 8
      channel_group: 16
      time: {neuron: 5 ns, convolution_synapse: 0, discarded_synapse: 0, kernel: 0}
      energy: {neuron: 100 pJ, convolution_synapse: 0, discarded_synapse: 0, kernel: 0, event: 0}
