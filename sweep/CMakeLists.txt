spikeloom_layer(sweep
  SOURCES
    axes.cpp
    calibration/calibration.cpp
    calibration/chip_file.cpp
    calibration/fit.cpp
    calibration/free_costs.cpp
    calibration/least_squares.cpp
    calibration/outcome.cpp
    calibration/report.cpp
    calibration/simulator.cpp
    calibration/slopes.cpp
    columns.cpp
    constraint.cpp
    detail/front_text.cpp
    detail/idle_axes.cpp
    detail/point_simulator.cpp
    first_release.cpp
    free_axes.cpp
    front.cpp
    grid.cpp
    point_keys.cpp
    runner.cpp
    search/chooser.cpp
    search/detail/acquisition.cpp
    search/detail/surrogate.cpp
    search/search.cpp
    shared_mappings.cpp
    store.cpp
    study.cpp
    table.cpp
  USES spikeloom_report)

target_link_libraries(spikeloom_sweep PRIVATE Eigen3::Eigen)
set_source_files_properties(calibration/least_squares.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
