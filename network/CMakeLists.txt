spikeloom_layer(network
  SOURCES
    features.cpp
    layer_names.cpp
    network.cpp
    neuron_runs.cpp
    neuron_set.cpp
    neuron_values.cpp
    probe_settings.cpp
    connectivity/connectivity.cpp
    connectivity/convolution.cpp
    connectivity/convolution_kernel.cpp
    connectivity/coupling.cpp
    connectivity/delays.cpp
    connectivity/dense.cpp
    connectivity/one_to_one.cpp
    connectivity/random.cpp
    connectivity/scattered_kernel.cpp
    connectivity/sparse.cpp
    connectivity/windows.cpp
    engine/accumulator.cpp
    engine/detail/divided_layer.cpp
    engine/detail/learner.cpp
    engine/detail/learning_input.cpp
    engine/detail/learnt_weights.cpp
    engine/detail/pulled_input.cpp
    engine/detail/rule_runner.cpp
    engine/detail/spike_hashes.cpp
    engine/detail/synapse_table.cpp
    engine/detail/synaptic_input.cpp
    engine/fixed_point.cpp
    engine/hardware_free.cpp
    engine/probe_reader.cpp
    engine/recorder.cpp
    engine/slice.cpp
    engine/vector_sums.cpp
    engine/weight_pool.cpp
    neurons/delta.cpp
    neurons/input_filter.cpp
    neurons/interpreted.cpp
    neurons/k_winners.cpp
    neurons/lif.cpp
    neurons/lif_update.cpp
    neurons/loihi_lif.cpp
    neurons/threshold.cpp
    plasticity/plasticity.cpp
    plasticity/rule.cpp
    plasticity/rule_parser.cpp
    plasticity/settings.cpp
    plasticity/shipped_rules.cpp
    programs/detail/assembler.cpp
    programs/interpreter.cpp
    programs/machine.cpp
    programs/parser.cpp
    programs/program.cpp
    programs/replacement.cpp
  USES spikeloom_base
  PRIVATE PkgConfig::highway TBB::tbb)

file(GLOB programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/neurons/*.npe)
spikeloom_embed(shipped_programs.inc ${programs})
file(GLOB rules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/plasticity/*.npe)
spikeloom_embed(shipped_rules.inc ${rules})
target_include_directories(spikeloom_network PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# Highway includes each of these once for every instruction set.
set_source_files_properties(engine/detail/spike_hashes.cpp engine/vector_sums.cpp
  neurons/lif_update.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
