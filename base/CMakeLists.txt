spikeloom_layer(base
  SOURCES
    bins.cpp
    confinement.cpp
    csv_text.cpp
    detail/file_content.cpp
    detail/file_kinds.cpp
    detail/workers.cpp
    error.cpp
    host_limits.cpp
    input_files.cpp
    input_stream.cpp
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
  PRIVATE Iconv::Iconv OpenSSL::Crypto PkgConfig::yaml_cpp spdlog::spdlog TBB::tbb ZLIB::ZLIB)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS SPIKELOOM_VERSION="${PROJECT_VERSION}")

# What oneTBB's headers do to a task would look like a race; see the file. Its atomics, which order
# the jobs, and all that the jobs do are still checked.
if(SPIKELOOM_SANITIZE_THREADS)
  set_source_files_properties(detail/workers.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_DEFINITIONS SPIKELOOM_SANITIZE_THREADS
    COMPILE_OPTIONS "-mllvm;-tsan-instrument-memory-accesses=0")
endif()
