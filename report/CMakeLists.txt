spikeloom_layer(report
  SOURCES
    bottleneck.cpp
    csv.cpp
    fault_report.cpp
    host_usage.cpp
    ideal_change.cpp
    json.cpp
    load_curve_report.cpp
    noc_report.cpp
    progress_display.cpp
    reference.cpp
    run_files.cpp
    summary.cpp
    table.cpp
    terminal.cpp
    traces.cpp
    yaml.cpp
    detail/support_page.cpp
    html/floor_plan.cpp
    html/matrix_picture.cpp
    html/page.cpp
    html/run_report.cpp
    html/spike_sample.cpp
  USES spikeloom_arch
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::yaml_cpp)

find_file(SPIKELOOM_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3, from Debian's libjs-chart.js or from npm")
file(GLOB web_files CONFIGURE_DEPENDS web/*)
spikeloom_embed(web_files.inc ${web_files} ${SPIKELOOM_CHART_JS})
target_include_directories(spikeloom_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(html/page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
