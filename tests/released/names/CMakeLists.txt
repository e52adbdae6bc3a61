# Compiles only if every released include path and name is still there. See ../README.md.
cmake_minimum_required(VERSION 3.25)
project(released_names LANGUAGES CXX)

set(SPIKELOOM_CHECKOUT "" CACHE PATH "A checkout to check in place of the installed package")
option(SPIKELOOM_EACH_HEADER "Check each header in a unit of its own, which takes minutes" OFF)

if(SPIKELOOM_CHECKOUT)
  add_subdirectory(${SPIKELOOM_CHECKOUT} spikeloom EXCLUDE_FROM_ALL)
else()
  find_package(spikeloom REQUIRED)
endif()

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
set(generate ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/generate.py ${PROJECT_BINARY_DIR}/units)
if(SPIKELOOM_EACH_HEADER)
  list(APPEND generate --each-header)
endif()
execute_process(COMMAND ${generate} OUTPUT_VARIABLE units OUTPUT_STRIP_TRAILING_WHITESPACE
                COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" units "${units}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS generate.py names.txt
             functions.txt)

add_library(released_names OBJECT ${units})
target_link_libraries(released_names PRIVATE spikeloom::spikeloom)
# A name that is deprecated is still there.
target_compile_options(released_names PRIVATE -Wno-deprecated-declarations)

find_package(verilator QUIET HINTS $ENV{VERILATOR_ROOT})
if(verilator_FOUND)
  target_include_directories(released_names SYSTEM PRIVATE
    ${VERILATOR_ROOT}/include ${VERILATOR_ROOT}/include/vltstd)
else()
  message(STATUS "Without Verilator, cores/rtl/verilated_block.hpp is only checked to exist")
endif()
