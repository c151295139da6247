# How every target is compiled: its optimisation, its units and its precompiled header.
# It is included once all targets are defined, so a new target needs no line here.

# Frames pass through these, so they get -O2. All else that is shipped gets -O1, which compiles in
# two thirds of the time. Tests get -O0, since they would spend longer being optimised than run.
set(hot_targets vitals_core vitals_graph vitals_dsp vitals_stages vitals_beds vitals_files
                vitals_scenes vitals_sound vitals_ward_rooms vitals_x4 vitals-camera)
# Its own loop would count against the graphs that it times.
list(APPEND hot_targets speed_benchmark)

# More would leave a core idle, and make one edit slow to rebuild.
set(most_files_in_a_unit 16)

function(vitals_compiled_targets folder result)
  set(compiled "")
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "INTERFACE_LIBRARY|UTILITY")
      list(APPEND compiled ${target})
    endif()
  endforeach()
  get_directory_property(children DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    vitals_compiled_targets(${child} more)
    list(APPEND compiled ${more})
  endforeach()
  set(${result} ${compiled} PARENT_SCOPE)
endfunction()

# The targets whose headers `target` gets through `property`, directly or not.
function(vitals_visible_targets target property result)
  set(visible "")
  get_target_property(libraries ${target} ${property})
  list(TRANSFORM libraries REPLACE ".*WHOLE_ARCHIVE,(\\$<TARGET_NAME:)?([^>]*)>+" "\\2")
  foreach(library IN LISTS libraries)
    if(library MATCHES "^vitals_" AND TARGET ${library})
      vitals_visible_targets(${library} INTERFACE_LINK_LIBRARIES more)
      list(APPEND visible ${library} ${more})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES visible)
  set(${result} ${visible} PARENT_SCOPE)
endfunction()

# Makes the target `name`, which precompiles what most files have, and the headers in ARGN.
function(vitals_add_precompiled_header name)
  file(CONFIGURE OUTPUT ${name}.cc CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/${name}.cc)
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  if(CCACHE)
    # Or ccache would take the last precompiled header for the source, and could give a stale one.
    set_property(TARGET ${name} PROPERTY CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1
                 ${CMAKE_CXX_COMPILER_LAUNCHER})
  endif()
  target_link_libraries(${name} PRIVATE fmt::fmt vitals_messages)
  get_target_property(messages vitals_messages SOURCES)
  list(FILTER messages INCLUDE REGEX "\\.h$")
  list(TRANSFORM messages REPLACE ".*/(vitals/v1/.*)" "<\\1>")
  target_precompile_headers(
    ${name} PRIVATE <algorithm> <chrono> <cmath> <condition_variable> <deque> <filesystem> <fstream>
    <functional> <future> <map> <memory> <optional> <set> <span> <thread> <variant> <vector>
    <fmt/format.h> ${messages} ${ARGN})
endfunction()

# Splits the files evenly among as few units as will hold them.
function(vitals_compile_in_units target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  list(LENGTH sources files)
  if(files LESS 2)
    return()
  endif()
  get_target_property(size ${target} UNITY_BUILD_BATCH_SIZE)
  if(NOT size EQUAL 0) # which asks for one unit
    math(EXPR units "(${files} + ${most_files_in_a_unit} - 1) / ${most_files_in_a_unit}")
    math(EXPR size "(${files} + ${units} - 1) / ${units}")
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${size})
  # GCC takes a file in a unit for a header, where a member of a file-local type is a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# Editors and clang-tidy need a command for each file, and cannot read GCC's precompiled headers.
# So compile_commands.json describes a twin of the target, which is built only on request.
function(vitals_add_file_by_file_twin target)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  set(written "")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${folder} NORMALIZE)
    get_source_file_property(generated ${source} TARGET_DIRECTORY ${target} GENERATED)
    if(NOT generated)
      list(APPEND written ${source})
    endif()
  endforeach()
  if(NOT written)
    return()
  endif()
  set(twin ${target}.files)
  add_library(${twin} OBJECT EXCLUDE_FROM_ALL ${written})
  add_dependencies(${twin} ${target})
  set(includes $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
  target_include_directories(${twin} PRIVATE ${includes})
  target_include_directories(${twin} SYSTEM PRIVATE $<FILTER:${includes},EXCLUDE,/layers/[a-z]+$>)
  target_compile_definitions(${twin} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
  set(options $<TARGET_PROPERTY:${target},COMPILE_OPTIONS>)
  set_target_properties(${twin} PROPERTIES COMPILE_OPTIONS $<FILTER:${options},EXCLUDE,subobject>)
endfunction()

vitals_compiled_targets(${PROJECT_SOURCE_DIR} project_targets)

vitals_add_precompiled_header(vitals_pch)
set(header_targets vitals_pch)
if(VITALS_TESTS)
  vitals_add_precompiled_header(vitals_test_pch <gmock/gmock.h>)
  target_link_libraries(vitals_test_pch PRIVATE vitals_test_support)
  list(APPEND header_targets vitals_test_pch)
endif()

foreach(target IN LISTS project_targets header_targets)
  get_target_property(folder ${target} SOURCE_DIR)
  cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
  if(target IN_LIST hot_targets)
    set(level 2)
    set(header "") # a header serves one level, and these have too few units to repay their own
    target_compile_options(${target} PRIVATE -fno-math-errno) # lets a root be one instruction
    if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
      # Only some of these processors can fuse a product and a sum, which changes the last bit.
      target_compile_options(${target} PRIVATE -ffp-contract=off)
    endif()
  elseif(folder MATCHES "^tests" OR target STREQUAL "vitals_test_pch")
    set(level 0)
    set(header vitals_test_pch)
  else()
    set(level 1)
    set(header vitals_pch)
  endif()
  if(NOT VITALS_SANITIZE)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O${level}>)
  endif()
  if(target IN_LIST header_targets)
    continue()
  endif()

  # The header must show a target nothing that the layering hides from it.
  vitals_visible_targets(${target} LINK_LIBRARIES visible)
  if(header AND "vitals_messages" IN_LIST visible
     AND (level EQUAL 1 OR "vitals_test_support" IN_LIST visible))
    target_precompile_headers(${target} REUSE_FROM ${header})
  endif()
  if(VITALS_UNITY)
    vitals_compile_in_units(${target})
  endif()
  vitals_add_file_by_file_twin(${target})
endforeach()
