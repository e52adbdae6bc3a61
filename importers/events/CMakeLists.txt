target_sources(spikeloom_importers PRIVATE
  detail/raster.cpp
  events.cpp
  recordings.cpp)
