add_executable(spikeloom_bench bare_loops.cpp cases.cpp comparison.cpp main.cpp measure.cpp
  pairs.cpp ranks.cpp rates.cpp)
target_link_libraries(spikeloom_bench PRIVATE spikeloom_library Eigen3::Eigen nlohmann_json::nlohmann_json)
target_precompile_headers(spikeloom_bench REUSE_FROM spikeloom_precompiled)
target_compile_definitions(spikeloom_bench PRIVATE
  SPIKELOOM_PROGRAM="$<TARGET_FILE:spikeloom>" SPIKELOOM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(bare_loops.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
set_target_properties(spikeloom_bench PROPERTIES UNITY_BUILD OFF)
add_dependencies(spikeloom_bench spikeloom)
