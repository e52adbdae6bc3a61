target_sources(spikeloom_importers PRIVATE
  onnx_graph.cpp
  onnx_network.cpp)
