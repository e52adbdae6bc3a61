spikeloom_layer(importers
  SOURCES
    folder.cpp
    images.cpp
    life_pattern.cpp
    arrays/array.cpp
    arrays/csv_array.cpp
    arrays/detail/number_table.cpp
    arrays/detail/table_layout.cpp
    arrays/detail/table_reading.cpp
    arrays/idx.cpp
    arrays/matrix.cpp
    arrays/npy.cpp
    arrays/npz.cpp
    arrays/raw_bytes.cpp
    detail/exif.cpp
    doryta/doryta_file.cpp
    doryta/doryta_layers.cpp
    doryta/doryta_model.cpp
    doryta/doryta_spikes.cpp
    graphs/builder.cpp
    graphs/delta_builder.cpp
    graphs/signal.cpp
    nir/detail/hdf5_crash_guard.cpp
    nir/detail/hdf5_library.cpp
    nir/hdf5.cpp
    nir/nir_graph.cpp
    nir/nir_linear.cpp
    nir/nir_network.cpp
    nir/nir_neurons.cpp
  USES spikeloom_network
  PRIVATE PkgConfig::libzip PkgConfig::lz4 PkgConfig::lzf PkgConfig::stb PkgConfig::zstd
    spikeloom::hdf5_on_demand spikeloom::onnx_messages)
target_link_libraries(spikeloom_importers PRIVATE Eigen3::Eigen)

add_subdirectory(events)
add_subdirectory(onnx)
