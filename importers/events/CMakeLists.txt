target_sources(spikeloom_importers PRIVATE
  events.cpp
  recordings.cpp)
