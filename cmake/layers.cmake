# What all Spikeloom code is compiled with.
add_library(spikeloom_options INTERFACE)
target_compile_features(spikeloom_options INTERFACE cxx_std_20)
target_include_directories(spikeloom_options INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(spikeloom_options INTERFACE fmt::fmt)
# A fused multiply-add rounds differently, which would make spikes depend on the host's processor.
target_compile_options(spikeloom_options INTERFACE -ffp-contract=off)
if(SPIKELOOM_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(spikeloom_options INTERFACE ${sanitizers})
  target_compile_definitions(spikeloom_options INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(spikeloom_options INTERFACE ${sanitizers})
  # Edges alone guide the fuzzers. Tracing comparisons too would make the tests crawl.
  target_compile_options(spikeloom_options INTERFACE
    $<$<CXX_COMPILER_ID:Clang>:-fsanitize-coverage=inline-8bit-counters,pc-table>)
elseif(SPIKELOOM_SANITIZE_THREADS)
  target_compile_options(spikeloom_options INTERFACE -fsanitize=thread)
  target_link_options(spikeloom_options INTERFACE -fsanitize=thread)
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
# GCC 12 reports false overlaps and overflows inside std::string's concatenation, and Clang
# objects to that library's own std::stable_sort. In a unity build, -Wshadow would see other files'
# names; `./dev lint` checks each file alone.
add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                    $<$<NOT:$<BOOL:${SPIKELOOM_UNITY_BUILD}>>:-Wshadow>
                    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow>"
                    $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>
                    $<$<BOOL:${SPIKELOOM_WARNINGS_AS_ERRORS}>:-Werror>)

# Most of a small file's time goes to the headers and templates that it shares with its neighbours.
# So names that are local to a file must differ within a top-level folder.
set(CMAKE_UNITY_BUILD ${SPIKELOOM_UNITY_BUILD})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)

# Parsing the standard library is most of what compiling a file takes, so it is done once.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(spikeloom_precompiled OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(spikeloom_precompiled PRIVATE spikeloom_options)
target_precompile_headers(spikeloom_precompiled PRIVATE
  <algorithm> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric> <optional> <set>
  <span> <sstream> <string> <variant> <vector> <fmt/core.h>)

# The whole simulator. compat/ makes spikeloom::spikeloom of it.
add_library(spikeloom_library INTERFACE)

# Declares one folder's target. Layers are object libraries because a linker would drop the
# self-registering files of an archive, to which nothing refers.
function(spikeloom_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;USES;PRIVATE")
  add_library(spikeloom_${name} OBJECT ${layer_SOURCES})
  target_link_libraries(spikeloom_${name} PUBLIC spikeloom_options ${layer_USES}
                                          PRIVATE ${layer_PRIVATE})
  target_precompile_headers(spikeloom_${name} REUSE_FROM spikeloom_precompiled)
  target_link_libraries(spikeloom_library INTERFACE spikeloom_${name})
  target_sources(spikeloom_library INTERFACE $<TARGET_OBJECTS:spikeloom_${name}>)
  set_property(GLOBAL APPEND PROPERTY SPIKELOOM_PRIVATE_LIBRARIES ${layer_PRIVATE})
endfunction()
