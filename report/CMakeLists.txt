spikeloom_layer(report
  SOURCES
    csv.cpp
    fault_report.cpp
    host_usage.cpp
    ideal_change.cpp
    json.cpp
    noc_report.cpp
    progress_display.cpp
    run_files.cpp
    summary.cpp
    table.cpp
    terminal.cpp
    yaml.cpp
  USES spikeloom_arch
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::yaml_cpp)
