find_package(verilator QUIET HINTS $ENV{VERILATOR_ROOT})

# spikeloom_add_rtl_core(<target> KIND <name> TOP <module> SOURCES <file>...
#                        [MODELS threshold quantised] [LANES <n>...] [NEURONS <n>] [SLICES <n>]
#                        [SLOTS <n>] [WORDS <n>] [WAVEFORMS vcd|fst] [VERILATOR_ARGS <flag>...]
#                        [OPTIONAL])
# spikeloom_add_rtl_core(<target> KIND <name> TOP <module> SOURCES <file>... ADAPTER <file>
#                        [WAVEFORMS vcd|fst] [VERILATOR_ARGS <flag>...] [OPTIONAL])
#
# Compiles RTL with Verilator, and registers it in <target> as a kind of core. The first form is for
# the tile interface of docs/rtl.md, and the second for any other; see docs/rtl-adapters.md.
# With OPTIONAL, a build without Verilator knows the kind's settings but cannot run it.
function(spikeloom_add_rtl_core target)
  cmake_parse_arguments(PARSE_ARGV 1 core OPTIONAL
    "KIND;TOP;NEURONS;SLICES;SLOTS;WORDS;WAVEFORMS;ADAPTER" "SOURCES;MODELS;LANES;VERILATOR_ARGS")
  foreach(default MODELS=threshold LANES=1 NEURONS=4096 SLICES=8 SLOTS=8 WORDS=65536 WAVEFORMS=vcd)
    string(REPLACE "=" ";" default ${default})
    list(POP_FRONT default name)
    if(NOT DEFINED core_${name})
      set(core_${name} ${default})
    elseif(core_ADAPTER AND NOT name STREQUAL WAVEFORMS)
      message(FATAL_ERROR "spikeloom_add_rtl_core takes no ${name} with ADAPTER. Give limits in "
                          "the adapter, and Verilog parameters as VERILATOR_ARGS -GNAME=VALUE.")
    endif()
  endforeach()
  _spikeloom_check_rtl_core()

  string(MAKE_C_IDENTIFIER ${core_KIND} identifier)
  set(library spikeloom_verilated_${identifier})
  # What the templates get in a build without Verilator.
  set(includes "")
  set(maker nullptr)
  list(TRANSFORM core_LANES REPLACE ".+" "{\\0, nullptr}" OUTPUT_VARIABLE makers)
  if(COMMAND verilate AND verilator_FOUND)
    _spikeloom_verilate(${library})
    target_link_libraries(${target} PRIVATE ${library})
  elseif(NOT core_OPTIONAL)
    message(FATAL_ERROR "The core '${core_KIND}' needs Verilator. Install it, or set VERILATOR_ROOT.")
  endif()
  list(JOIN makers ", " makers)
  list(JOIN core_MODELS "\", \"" models)
  set(template rtl_core.cpp.in)
  if(core_ADAPTER)
    set(template rtl_adapted_core.cpp.in)
    target_sources(${target} PRIVATE ${core_ADAPTER})
  endif()
  set(registration ${CMAKE_CURRENT_BINARY_DIR}/${identifier}_core.cpp)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${template} ${registration} @ONLY)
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

# Makes `library`, and sets what the template needs: `includes` and `makers`, or `maker`.
function(_spikeloom_verilate library)
  set(trace TRACE)
  set(waveform VerilatedVcdC)
  if(core_WAVEFORMS STREQUAL fst)
    set(trace TRACE_FST)
    set(waveform VerilatedFstC)
  endif()
  set(common_arguments -O3 --assert --timescale-override 1ns/1fs)
  add_library(${library} STATIC)
  if(core_ADAPTER)
    _spikeloom_verilate_device(${library})
    set(maker make_${identifier}_device PARENT_SCOPE)
  else()
    _spikeloom_verilate_blocks(${library})
    set(includes ${includes} PARENT_SCOPE)
    set(makers ${makers} PARENT_SCOPE)
  endif()
  _spikeloom_share_verilator_runtime(${library})
  target_compile_features(${library} PRIVATE cxx_std_20)
  target_compile_options(${library} PRIVATE -w)
  # Standard output is for the summary alone.
  target_compile_options(${library} PRIVATE "-DVL_PRINTF(...)=std::fprintf(stderr,__VA_ARGS__)")
  target_compile_definitions(${library} PRIVATE VL_USER_FATAL) # cores/rtl/fatal.cpp
  # Its headers matter only to the file that registers it, and not to an installed package.
  get_target_property(folders ${library} INTERFACE_INCLUDE_DIRECTORIES)
  set_target_properties(${library} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${folders}>" SYSTEM ON)
endfunction()

# For the tile interface: a SystemC model for each number of lanes.
function(_spikeloom_verilate_blocks library)
  set(includes "#include <verilated_${core_WAVEFORMS}_c.h>\n#include \"cores/rtl/verilated_block.hpp\"\n")
  set(makers "")
  foreach(lanes ${core_LANES})
    set(model V${identifier}_${lanes})
    verilate(${library} SYSTEMC ${trace} PREFIX ${model} TOP_MODULE ${core_TOP} SOURCES ${core_SOURCES}
      OPT_FAST -O2 OPT_SLOW -O0 OPT_GLOBAL -O1
      VERILATOR_ARGS ${common_arguments} -GLANES=${lanes} -GNEURONS=${core_NEURONS}
        -GSLICES=${core_SLICES} -GSLOTS=${core_SLOTS} -GWORDS=${core_WORDS} ${core_VERILATOR_ARGS})
    string(APPEND includes "#include <${model}.h>\n")
    list(APPEND makers "{${lanes}, VerilatedBlock<${model}, ${waveform}>::make}")
  endforeach()
  target_link_libraries(${library} PUBLIC PkgConfig::systemc)
  set_target_properties(${library} PROPERTIES UNITY_BUILD OFF)
  set(includes ${includes} PARENT_SCOPE)
  set(makers ${makers} PARENT_SCOPE)
endfunction()

# For an adapter: a plain C++ model, with a table of its ports. The RTL is someone else's, so its
# lint is not ours to mend, its delays are ignored, and a .v file is Verilog-2005.
function(_spikeloom_verilate_device library)
  set(model V${identifier})
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${model})
  set(source_folders "")
  foreach(source ${core_SOURCES})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH source_folder)
    list(APPEND source_folders ${source_folder})
  endforeach()
  list(REMOVE_DUPLICATES source_folders)
  verilate(${library} ${trace} PREFIX ${model} TOP_MODULE ${core_TOP} DIRECTORY ${folder}
    SOURCES ${core_SOURCES} INCLUDE_DIRS ${source_folders} OPT_GLOBAL -O1
    VERILATOR_ARGS ${common_arguments} +1364-2005ext+v --no-timing -Wno-fatal -Wno-lint -Wno-style
      -Wno-STMTDLY -Wno-ASSIGNDLY -Wno-SYMRSVDWORD -Wno-UNOPTFLAT ${core_VERILATOR_ARGS})

  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rtl_device.cmake)
  add_custom_command(OUTPUT ${folder}/device.cpp DEPENDS ${folder}/${model}.cpp ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DHEADER=${folder}/${model}.h -DMODEL=${model} -DIDENTIFIER=${identifier}
      -DWAVEFORMS=${core_WAVEFORMS} -DOUTPUT=${folder}/device.cpp -P ${script})
  target_sources(${library} PRIVATE ${folder}/device.cpp)
  target_include_directories(${library} PRIVATE
    $<TARGET_PROPERTY:spikeloom::spikeloom,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_options(${library} PRIVATE -O2)
  # Most of the time for a small model's files goes to Verilator's headers.
  set_target_properties(${library} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)
endfunction()

# Spikeloom's own RTL core brings Verilator's runtime, so no other library has to compile it again.
function(_spikeloom_share_verilator_runtime library)
  if(library STREQUAL spikeloom_verilated_rtl)
    return()
  elseif(TARGET spikeloom_verilated_rtl)
    set(runtime spikeloom_verilated_rtl)
  elseif(EXISTS "${spikeloom_PREFIX}/lib/spikeloom/libspikeloom_verilated_rtl.a")
    set(runtime ${spikeloom_PREFIX}/lib/spikeloom/libspikeloom_verilated_rtl.a)
  else()
    return()
  endif()
  get_target_property(sources ${library} SOURCES)
  list(FILTER sources EXCLUDE REGEX "/verilated(_vcd_c|_threads)?\\.cpp$")
  set_target_properties(${library} PROPERTIES SOURCES "${sources}")
  target_link_libraries(${library} INTERFACE $<LINK_ONLY:${runtime}> PkgConfig::systemc)
endfunction()
