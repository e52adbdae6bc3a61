add_executable(two_cores two_cores.cpp)
target_link_libraries(two_cores PRIVATE spikeloom::spikeloom)
