spikeloom_layer(workloads
  SOURCES
    workload.cpp
    cortex/experiment.cpp
    cortex/hierarchy.cpp
    cortex/hypercolumn.cpp
    cortex/images.cpp
    cortex/level.cpp
    cortex/state_file.cpp
    cortex/workload.cpp
    described/numbers.cpp
    described/projections.cpp
    described/script.cpp
    described/stimuli.cpp
    described/workload.cpp
    growth/clusters.cpp
    growth/driver.cpp
    growth/matrix_files.cpp
    growth/neuron.cpp
    growth/workload.cpp
    imported/model.cpp
    imported/nir_workload.cpp
    imported/onnx_workload.cpp
    lenet/lenet.cpp
    life/life.cpp
    pilotnet/frames.cpp
    pilotnet/pilotnet.cpp
    pilotnet/steering_driver.cpp
    pilotnet/weights.cpp
    samples/classifier.cpp
    samples/image_source.cpp
    samples/sample_sources.cpp
    samples/spike_source.cpp
    terabrain/connections.cpp
    terabrain/convert.cpp
    terabrain/counters.cpp
    terabrain/driver.cpp
    terabrain/edge_stream.cpp
    terabrain/forward_file.cpp
    terabrain/workload.cpp
  USES spikeloom_importers)

# Its short loops are vectorised only at -O3.
set_source_files_properties(cortex/hypercolumn.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
