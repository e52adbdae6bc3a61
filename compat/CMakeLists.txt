# Keeps programs that were written for release 0.1.0 building. Spikeloom's own code never sees it.
add_library(spikeloom_compat OBJECT backlogs.cpp contest_tiles.cpp engine.cpp members.cpp
  rtl_transactor.cpp)
target_link_libraries(spikeloom_compat PRIVATE spikeloom_arch)

# Headers under detail/ are internal.
set(folders base network importers workloads noc memory mappers cores arch report sweep cli compat firmware)
list(TRANSFORM folders PREPEND ${PROJECT_SOURCE_DIR}/)
install(DIRECTORY ${folders} DESTINATION include/spikeloom
  FILES_MATCHING PATTERN *.hpp PATTERN *.h PATTERN detail EXCLUDE PATTERN web EXCLUDE)

# For each released include path in headers.txt, a header that brings all that it offered.
set(in_tree ${CMAKE_CURRENT_BINARY_DIR}/include)
file(STRINGS headers.txt rows REGEX "^[a-z]")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS headers.txt)
foreach(row ${rows})
  string(REGEX REPLACE ":? +" ";" headers "${row}")
  list(POP_FRONT headers released)
  list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
  string(JOIN "" includes "// For programs written against release 0.1.0.\n" ${headers}
         "#include \"compat/released_names.hpp\"\n")
  if(EXISTS ${PROJECT_SOURCE_DIR}/${released})
    # It is still there, so the checkout's is wrapped, and the installed one is added to.
    set(includes_in_tree "#include \"${PROJECT_SOURCE_DIR}/${released}\"\n${includes}")
    install(CODE "file(APPEND \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/include/spikeloom/${released}\"
      [[\n${includes}]])")
  else()
    set(includes_in_tree ${includes})
    cmake_path(GET released PARENT_PATH folder)
    install(FILES ${in_tree}/${released} DESTINATION include/spikeloom/${folder})
  endif()
  file(CONFIGURE OUTPUT ${in_tree}/${released} CONTENT "#pragma once\n${includes_in_tree}")
endforeach()

# The whole simulator, for other projects to link with.
add_library(spikeloom_public INTERFACE)
add_library(spikeloom::spikeloom ALIAS spikeloom_public)
target_include_directories(spikeloom_public INTERFACE ${in_tree})
target_sources(spikeloom_public INTERFACE $<TARGET_OBJECTS:spikeloom_compat>)
target_link_libraries(spikeloom_public INTERFACE spikeloom_library)
