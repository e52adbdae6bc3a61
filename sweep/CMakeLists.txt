spikeloom_layer(sweep
  SOURCES
    axes.cpp
    runner.cpp
    store.cpp
    study.cpp
    table.cpp
  USES spikeloom_report)
