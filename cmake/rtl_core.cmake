find_package(verilator QUIET HINTS $ENV{VERILATOR_ROOT})

# spikeloom_add_rtl_core(<target> KIND <name> TOP <module> SOURCES <file>...
#                        [MODELS threshold quantised] [LANES <n>...] [NEURONS <n>] [SLICES <n>]
#                        [SLOTS <n>] [WORDS <n>] [WAVEFORMS vcd|fst] [VERILATOR_ARGS <flag>...]
#                        [OPTIONAL])
#
# Compiles RTL with Verilator, and registers it in <target> as a kind of core. See docs/rtl.md.
# With OPTIONAL, a build without Verilator knows the kind's settings but cannot run it.
function(spikeloom_add_rtl_core target)
  cmake_parse_arguments(PARSE_ARGV 1 core OPTIONAL "KIND;TOP;NEURONS;SLICES;SLOTS;WORDS;WAVEFORMS"
                        "SOURCES;MODELS;LANES;VERILATOR_ARGS")
  foreach(default MODELS=threshold LANES=1 NEURONS=4096 SLICES=8 SLOTS=8 WORDS=65536 WAVEFORMS=vcd)
    string(REPLACE "=" ";" default ${default})
    list(POP_FRONT default name)
    if(NOT DEFINED core_${name})
      set(core_${name} ${default})
    endif()
  endforeach()
  _spikeloom_check_rtl_core()

  string(MAKE_C_IDENTIFIER ${core_KIND} identifier)
  set(includes "")
  set(makers "")
  if(COMMAND verilate AND verilator_FOUND)
    _spikeloom_verilate(spikeloom_verilated_${identifier})
    target_link_libraries(${target} PRIVATE spikeloom_verilated_${identifier})
  elseif(core_OPTIONAL)
    list(TRANSFORM core_LANES REPLACE ".+" "{\\0, nullptr}" OUTPUT_VARIABLE makers)
  else()
    message(FATAL_ERROR "The core '${core_KIND}' needs Verilator. Install it, or set VERILATOR_ROOT.")
  endif()
  list(JOIN makers ", " makers)
  list(JOIN core_MODELS "\", \"" models)
  set(registration ${CMAKE_CURRENT_BINARY_DIR}/${identifier}_core.cpp)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rtl_core.cpp.in ${registration} @ONLY)
  target_sources(${target} PRIVATE ${registration})
  set_source_files_properties(${registration} TARGET_DIRECTORY ${target} PROPERTIES
    SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS VM_SC=1)
endfunction()

# The limits are those of the fields in docs/rtl.md.
function(_spikeloom_check_rtl_core)
  set(unknown_models ${core_MODELS})
  list(REMOVE_ITEM unknown_models threshold quantised)
  if(NOT core_KIND OR NOT core_TOP OR NOT core_SOURCES OR core_UNPARSED_ARGUMENTS)
    set(cause "needs KIND, TOP and SOURCES, and nothing before them but the target")
  elseif(unknown_models OR NOT core_WAVEFORMS MATCHES "^(vcd|fst)$")
    set(cause "takes MODELS threshold and quantised, and WAVEFORMS vcd or fst")
  elseif(NOT core_SLOTS MATCHES "^(1|2|4|8|16|32|64)$" OR core_WORDS GREATER 16777216)
    set(cause "takes SLOTS that divide 64, and up to 2^24 WORDS")
  else()
    math(EXPR padding "32 * ${core_SLICES}")
    if(core_NEURONS GREATER 32768 OR core_NEURONS LESS padding)
      set(cause "takes from 32 times SLICES to 32768 NEURONS")
    endif()
  endif()
  if(cause)
    message(FATAL_ERROR "spikeloom_add_rtl_core ${cause}.")
  endif()
endfunction()

# Makes `library`, with a model for each number of lanes, and sets `includes` and `makers`.
function(_spikeloom_verilate library)
  set(trace TRACE)
  set(waveform VerilatedVcdC)
  if(core_WAVEFORMS STREQUAL fst)
    set(trace TRACE_FST)
    set(waveform VerilatedFstC)
  endif()
  add_library(${library} STATIC)
  set(includes "#include <verilated_${core_WAVEFORMS}_c.h>\n#include \"cores/rtl/verilated_block.hpp\"\n")
  foreach(lanes ${core_LANES})
    set(model V${identifier}_${lanes})
    verilate(${library} SYSTEMC ${trace} PREFIX ${model} TOP_MODULE ${core_TOP} SOURCES ${core_SOURCES}
      OPT_FAST -O2 OPT_SLOW -O0 OPT_GLOBAL -O1
      VERILATOR_ARGS -O3 --assert --timescale-override 1ns/1fs -GLANES=${lanes} -GNEURONS=${core_NEURONS}
        -GSLICES=${core_SLICES} -GSLOTS=${core_SLOTS} -GWORDS=${core_WORDS} ${core_VERILATOR_ARGS})
    string(APPEND includes "#include <${model}.h>\n")
    list(APPEND makers "{${lanes}, VerilatedBlock<${model}, ${waveform}>::make}")
  endforeach()
  target_link_libraries(${library} PUBLIC PkgConfig::systemc)
  target_compile_features(${library} PRIVATE cxx_std_20)
  set_target_properties(${library} PROPERTIES UNITY_BUILD OFF)
  target_compile_options(${library} PRIVATE -w)
  # Standard output is for the summary alone.
  target_compile_options(${library} PRIVATE "-DVL_PRINTF(...)=std::fprintf(stderr,__VA_ARGS__)")
  target_compile_definitions(${library} PRIVATE VL_USER_FATAL) # cores/rtl/fatal.cpp
  # Its headers matter only to the file that registers it, and not to an installed package.
  get_target_property(folders ${library} INTERFACE_INCLUDE_DIRECTORIES)
  set_target_properties(${library} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${folders}>" SYSTEM ON)
  set(includes ${includes} PARENT_SCOPE)
  set(makers ${makers} PARENT_SCOPE)
endfunction()
