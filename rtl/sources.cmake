# The shipped core's files, with the package first.
set(spikeloom_rtl_sources
  tile_pkg.sv
  event_generator.sv
  flit_fifo.sv
  neuron_core.sv
  neuron_lanes.sv
  neuron_loop.sv
  quantiser.sv
  sum_memory.sv
  synapse_loop.sv)
list(TRANSFORM spikeloom_rtl_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
