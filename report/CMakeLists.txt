spikeloom_layer(report
  SOURCES
    bottleneck.cpp
    csv.cpp
    fault_report.cpp
    figures.cpp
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
    watch_output.cpp
    yaml.cpp
    detail/support_page.cpp
    html/design_preview.cpp
    html/floor_plan.cpp
    html/live_view.cpp
    html/matrix_picture.cpp
    html/page.cpp
    html/detail/hardware_views.cpp
    html/run_report.cpp
    html/spike_sample.cpp
  USES spikeloom_arch
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::yaml_cpp)

find_file(SPIKELOOM_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "Chart.js 3, from Debian's libjs-chart.js or from npm")
find_program(SPIKELOOM_ESBUILD esbuild REQUIRED DOC "esbuild, from Debian or from npm")
# This takes a few milliseconds, so it is done with the rest of the embedding, while configuring.
file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS web/*.ts)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web_sources})
execute_process(COMMAND ${SPIKELOOM_ESBUILD} main.ts --bundle --target=es2022 --charset=utf8
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/web OUTPUT_VARIABLE script COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT views.js CONTENT "@script@" @ONLY)
spikeloom_embed(web_files.inc ${CMAKE_CURRENT_SOURCE_DIR}/web/page.html
  ${CMAKE_CURRENT_SOURCE_DIR}/web/style.css ${CMAKE_CURRENT_BINARY_DIR}/views.js ${SPIKELOOM_CHART_JS})
target_include_directories(spikeloom_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(html/page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
