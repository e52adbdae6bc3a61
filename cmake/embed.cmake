# Writes text files as C++ initialisers, `{"name", "content"},`, for a source file to include. A
# file's name loses its folder and extension. Editing one of them reconfigures the build.
function(spikeloom_embed output)
  set(entries "")
  foreach(path ${ARGN})
    cmake_path(GET path STEM name)
    file(READ ${path} content)
    string(APPEND entries "{\"${name}\", R\"embedded(${content})embedded\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} CONTENT "@entries@" @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
endfunction()
