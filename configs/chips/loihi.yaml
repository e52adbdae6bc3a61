# The cost table that SANA-FE uses for Intel's Loihi (Boyle et al., IEEE TCAD 2025), which credits
# Davies et al., IEEE Micro 2018. docs/validation.md compares it with silicon.
# The table is assumed to hold at 14 nm and 0.75 V.
format_version: 1
description: 128 cores on 8 x 4 routers, with SANA-FE's cost table for Loihi
standing:
  kind: predicts-silicon
  evidence: >-
    With sparse encoding, it predicts the time that Intel measured for one network on MNIST within
    7%. No cost is fitted to that, but without its queues or its order of neurons the error is up
    to 14%. Its energy has not been compared with silicon.
  given: [chip.core.encoding=sparse]
mesh: {width: 16, height: 8, cores_per_router: [2, 2]}
clock: 1 GHz  # Loihi has no clock; this makes a cycle of the routers 1 ns
sync: barrier
noc:
  multicast: false
  router_cycles: 4  # with the link 5 ns a hop, between the table's 4.1 along x and 6.5 along y
  link_cycles: 1
  buffer_flits: 16
  energy_per_bit: 0.09375 pJ at 14 nm and 0.75 V and 0.469 mm2 (SANA-FE, 3.0 pJ for a 32-bit message)
  y_energy_per_bit: 0.13125 pJ at 14 nm and 0.75 V and 0.469 mm2 (SANA-FE, 4.2 pJ for a 32-bit message)
  charge_sync: false
  max_clock: 1 GHz at 14 nm and 0.75 V (assumed)
  reference: {buffer_flits: 16, cores_per_router: 4}
core:
  kind: table
  max_neurons: 1024
  overlap: true
  queue_packets: 1       # SANA-FE buffers packets only in the routers on their way
  neuron_order: columns  # as Intel's compiler NxTF numbers a core's neurons
  limits: {input_axons: 4096, output_axons: 4096, synapse_memory: 128 KiB}  # Davies et al. 2018
  energy:
    neuron: 51.2 pJ at 14 nm and 0.75 V (SANA-FE)
    update: 21.6 pJ at 14 nm and 0.75 V (SANA-FE)
    spike: 69.3 pJ at 14 nm and 0.75 V (SANA-FE)
    send: 111 pJ at 14 nm and 0.75 V (SANA-FE)
    receive: 0 pJ at 14 nm and 0.75 V (SANA-FE)
    convolution_synapse: 24 pJ at 14 nm and 0.75 V (SANA-FE)
    dense_synapse: 35.5 pJ at 14 nm and 0.75 V (SANA-FE)
    sparse_synapse: 33.6 pJ at 14 nm and 0.75 V (SANA-FE)
    synapse_update: 120 pJ at 14 nm and 0.75 V (Davies et al. 2018, for pairwise STDP)
  time:
    neuron: 6 ns at 14 nm and 0.75 V (SANA-FE)
    update: 3.7 ns at 14 nm and 0.75 V (SANA-FE)
    spike: 30 ns at 14 nm and 0.75 V (SANA-FE)
    send: 5.1 ns at 14 nm and 0.75 V (SANA-FE)
    receive: 16 ns at 14 nm and 0.75 V (SANA-FE)
    convolution_synapse: 3.1 ns at 14 nm and 0.75 V (SANA-FE)
    dense_synapse: 3.8 ns at 14 nm and 0.75 V (SANA-FE)
    sparse_synapse: 4.7 ns at 14 nm and 0.75 V (SANA-FE)
    synapse_update: 6.1 ns at 14 nm and 0.75 V (Davies et al. 2018, for pairwise STDP)
    barrier:
      1: 600 ns at 14 nm and 0.75 V (SANA-FE)
      2: 1000 ns at 14 nm and 0.75 V (SANA-FE)
      4: 1400 ns at 14 nm and 0.75 V (SANA-FE)
      29: 1800 ns at 14 nm and 0.75 V (SANA-FE)
  area: 0.469 mm2 at 14 nm and 1024 neurons (Davies et al. 2018, a die of 60 mm2 over 128 cores)
