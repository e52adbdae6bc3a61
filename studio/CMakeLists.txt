# The studio is optional, so that a first build needs neither Node.js nor its packages.
pkg_check_modules(httplib QUIET IMPORTED_TARGET cpp-httplib)
find_program(SPIKELOOM_NPM npm HINTS ${PROJECT_SOURCE_DIR}/build/venv/bin)
if(NOT SPIKELOOM_STUDIO OR NOT httplib_FOUND OR NOT SPIKELOOM_NPM)
  message(STATUS "Building without the studio, which needs cpp-httplib and npm")
  return()
endif()

# Not a layer of the library, so that only whole programs link with a web server.
add_library(spikeloom_studio OBJECT
  api.cpp
  catalogue.cpp
  child_process.cpp
  gate.cpp
  jobs.cpp
  page.cpp
  queries.cpp
  request.cpp
  server.cpp
  workspace.cpp)
target_link_libraries(spikeloom_studio PRIVATE spikeloom_sweep PkgConfig::httplib)
target_include_directories(spikeloom_studio PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

# By its versioned name, which is there wherever the installed program runs.
list(GET httplib_LINK_LIBRARIES 0 library)
file(REAL_PATH ${library} library)
string(REGEX REPLACE "(\\.so\\.[0-9]+\\.[0-9]+)[.0-9]*$" "\\1" library ${library})
set(spikeloom_httplib ${library} PARENT_SCOPE)

# The page's libraries are fetched again only when their list changes.
set(packages ${CMAKE_CURRENT_BINARY_DIR}/node_modules)
configure_file(${PROJECT_SOURCE_DIR}/package.json package.json COPYONLY)
configure_file(${PROJECT_SOURCE_DIR}/package-lock.json package-lock.json COPYONLY)
if(${CMAKE_CURRENT_BINARY_DIR}/package-lock.json IS_NEWER_THAN ${packages}/.package-lock.json)
  cmake_path(GET SPIKELOOM_NPM PARENT_PATH node_folder)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env --modify PATH=path_list_prepend:${node_folder}
    ${SPIKELOOM_NPM} ci --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
    WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} OUTPUT_QUIET RESULT_VARIABLE npm_status)
  if(npm_status)
    message(FATAL_ERROR "npm could not fetch the studio's libraries. Without a network, configure "
                        "with -DSPIKELOOM_STUDIO=OFF.")
  endif()
endif()

file(GLOB_RECURSE web_sources CONFIGURE_DEPENDS web/*.ts web/*.tsx)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web_sources})
execute_process(COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${packages}
  ${SPIKELOOM_ESBUILD} main.tsx --bundle --minify --target=es2022
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/web OUTPUT_VARIABLE script COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT script.js CONTENT "@script@" @ONLY)

file(GLOB licence_files ${packages}/*/LICENSE* ${packages}/@*/*/LICENSE*)
set(licences "")
foreach(path ${licence_files})
  file(READ ${path} text)
  cmake_path(RELATIVE_PATH path BASE_DIRECTORY ${packages})
  string(APPEND licences "==== ${path}\n\n${text}\n")
endforeach()
file(CONFIGURE OUTPUT licences.txt CONTENT "@licences@" @ONLY)

spikeloom_embed(studio_files.inc ${CMAKE_CURRENT_SOURCE_DIR}/web/page.html
  ${CMAKE_CURRENT_SOURCE_DIR}/web/style.css ${CMAKE_CURRENT_BINARY_DIR}/script.js
  ${CMAKE_CURRENT_BINARY_DIR}/licences.txt)
