spikeloom_layer(workloads
  SOURCES
    workload.cpp
    builtin/classifier.cpp
    builtin/image_source.cpp
    builtin/lenet.cpp
    builtin/life.cpp
    builtin/model.cpp
    builtin/sample_sources.cpp
    builtin/spike_source.cpp
    connectivity/convolution.cpp
    connectivity/convolution_kernel.cpp
    connectivity/dense.cpp
    connectivity/one_to_one.cpp
    connectivity/scattered_kernel.cpp
    connectivity/sparse.cpp
    engine/accumulator.cpp
    engine/fixed_point.cpp
    engine/hardware_free.cpp
    engine/recorder.cpp
    engine/slice.cpp
    engine/vector_sums.cpp
    engine/weight_pool.cpp
    network/layer_names.cpp
    network/network.cpp
    network/neuron_set.cpp
    network/neuron_values.cpp
    neurons/delta.cpp
    neurons/input_filter.cpp
    neurons/lif.cpp
    neurons/lif_update.cpp
    neurons/threshold.cpp
    pilotnet/frames.cpp
    pilotnet/pilotnet.cpp
    pilotnet/steering_driver.cpp
    pilotnet/weights.cpp
    programs/interpreter.cpp
    programs/machine.cpp
    programs/parser.cpp
    programs/program.cpp
    programs/replacement.cpp
    readers/array.cpp
    readers/csv_array.cpp
    readers/csv_text.cpp
    readers/doryta_file.cpp
    readers/doryta_layers.cpp
    readers/doryta_model.cpp
    readers/doryta_spikes.cpp
    readers/hdf5.cpp
    readers/idx.cpp
    readers/images.cpp
    readers/life_pattern.cpp
    readers/npy.cpp
    readers/npz.cpp
    readers/raw_bytes.cpp
  USES spikeloom_base
  PRIVATE PkgConfig::highway PkgConfig::libzip PkgConfig::stb hdf5_on_demand)

file(GLOB programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/neurons/*.npe)
spikeloom_embed(shipped_programs.inc ${programs})
target_include_directories(spikeloom_workloads PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
