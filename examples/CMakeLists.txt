add_executable(two_cores two_cores.cpp)
target_link_libraries(two_cores PRIVATE spikeloom::spikeloom)

# These are projects of their own, which `./dev package` builds. This only lets the linters read them.
file(GLOB outside_sources outside/*/*.cpp)
add_library(outside_sources OBJECT EXCLUDE_FROM_ALL ${outside_sources})
set_target_properties(outside_sources PROPERTIES UNITY_BUILD OFF)
target_link_libraries(outside_sources PRIVATE spikeloom_arch)
