spikeloom_layer(importers
  SOURCES
    folder.cpp
    images.cpp
    life_pattern.cpp
    arrays/array.cpp
    arrays/csv_array.cpp
    arrays/detail/matrix_market.cpp
    arrays/detail/number_table.cpp
    arrays/detail/table_layout.cpp
    arrays/detail/table_reading.cpp
    arrays/idx.cpp
    arrays/label_column.cpp
    arrays/matrix.cpp
    arrays/npy.cpp
    arrays/npz.cpp
    arrays/raw_bytes.cpp
    detail/exif.cpp
    detail/hdf5_crash_guard.cpp
    detail/hdf5_library.cpp
    doryta/doryta_file.cpp
    doryta/doryta_layers.cpp
    doryta/doryta_model.cpp
    doryta/doryta_spikes.cpp
    graphs/builder.cpp
    graphs/delta_builder.cpp
    graphs/delta_rounding.cpp
    graphs/detail/composition.cpp
    graphs/detail/delta_neurons.cpp
    graphs/formula.cpp
    graphs/formula_functions.cpp
    graphs/signal.cpp
    lava/detail/lava_neurons.cpp
    lava/lava_file.cpp
    lava/lava_network.cpp
    nir/detail/nir_cycles.cpp
    nir/detail/nir_inputs.cpp
    nir/detail/nir_parameters.cpp
    nir/detail/value_units.cpp
    nir/frameworks.cpp
    nir/hdf5.cpp
    nir/nir_graph.cpp
    nir/nir_linear.cpp
    nir/nir_network.cpp
    nir/nir_neurons.cpp
  USES spikeloom_network
  PRIVATE PkgConfig::libzip PkgConfig::lz4 PkgConfig::lzf PkgConfig::stb PkgConfig::zstd
    spikeloom::hdf5_on_demand spikeloom::onnx_messages)
target_link_libraries(spikeloom_importers PRIVATE Boost::headers Eigen3::Eigen)

# HDF5 is loaded through a module that links with it, so that dpkg and auditwheel see the need.
add_library(spikeloom_hdf5 MODULE ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(spikeloom_hdf5 PRIVATE ${hdf5_library})
target_link_options(spikeloom_hdf5 PRIVATE LINKER:--no-as-needed)
set_target_properties(spikeloom_hdf5 PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/spikeloom)
add_dependencies(spikeloom_library spikeloom_hdf5)

add_subdirectory(events)
add_subdirectory(onnx)
