spikeloom_layer(base
  SOURCES
    bins.cpp
    csv_text.cpp
    error.cpp
    host_limits.cpp
    input_files.cpp
    installation.cpp
    large_file.cpp
    ledger.cpp
    log.cpp
    output_files.cpp
    temporary_file.cpp
    text.cpp
    text_encoding.cpp
    units.cpp
    value.cpp
    version.cpp
    settings/detail/idle_keys.cpp
    settings/detail/reference_point.cpp
    settings/document.cpp
    settings/node.cpp
    settings/scalar.cpp
    settings/schema.cpp
    settings/yaml_reader.cpp
    technology/sram.cpp
    technology/technology.cpp
  PRIVATE Iconv::Iconv OpenSSL::Crypto PkgConfig::yaml_cpp spdlog::spdlog ZLIB::ZLIB)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS SPIKELOOM_VERSION="${PROJECT_VERSION}")
