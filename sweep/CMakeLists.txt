spikeloom_layer(sweep
  SOURCES
    axes.cpp
    columns.cpp
    constraint.cpp
    first_release.cpp
    free_axes.cpp
    front.cpp
    runner.cpp
    store.cpp
    study.cpp
    table.cpp
  USES spikeloom_report)
