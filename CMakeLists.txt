cmake_minimum_required(VERSION 3.25)
project(vitalsd VERSION 0.2.0 LANGUAGES C CXX)

option(VITALS_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(VITALS_PYTHON_MODULE "Build the compiled part of the Python package" OFF)
option(VITALS_UNITY "Compile many files as one unit" ON)
option(VITALS_WERROR "Treat compiler warnings as errors" OFF)
set(VITALS_SANITIZE "" CACHE STRING "address or thread, as tests/sanitize/run.sh sets it")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE -DNDEBUG) # deploy/cmake/compilation.cmake adds the optimisation

find_program(CCACHE ccache)
if(CCACHE)
  # These let checkouts share a cache, and let it hold what uses precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                  CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>
                      -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()
find_program(MOLD mold)
if(MOLD AND NOT CMAKE_CROSSCOMPILING)
  add_link_options(-fuse-ld=mold)
endif()

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${VITALS_WERROR}>:-Werror>)
# Some libraries bring it, and a precompiled header must agree with all its users.
add_compile_options(-pthread)
# The Python module is a shared library, and the same objects serve it and the programs.
add_compile_options(-fPIC -fno-semantic-interposition)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

# For programs that run graphs as fast as they can. The daemon would only grow by it, sanitizers
# bring their own, and the libraries leave the choice to their users.
add_library(vitals_allocator INTERFACE)
if(NOT VITALS_SANITIZE)
  pkg_check_modules(tcmalloc REQUIRED IMPORTED_TARGET libtcmalloc_minimal)
  target_link_libraries(vitals_allocator INTERFACE PkgConfig::tcmalloc)
endif()

# Lets `target`, and whatever links it, include "<layer>/...". The source root is on no include
# path, so an include against the layering does not compile.
function(vitals_expose_layer target layer)
  set(root ${PROJECT_BINARY_DIR}/layers/${layer})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${layer} ${root}/${layer} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# Has `target`, which holds only what protoc wrote, compiled as one unit.
function(vitals_compile_messages target)
  target_compile_options(${target} PRIVATE -w)
  # protoc gives two tables the same names in every file.
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID FILE_ID
                                             UNITY_BUILD_CODE_BEFORE_INCLUDE [[
#include <google/protobuf/generated_message_reflection.h>
#define VITALS_PASTE(a, b) a##b
#define VITALS_JOIN(a, b) VITALS_PASTE(a, b)
#define schemas VITALS_JOIN(schemas_, FILE_ID)
#define file_default_instances VITALS_JOIN(instances_, FILE_ID)]])
endfunction()

add_subdirectory(proto)
add_subdirectory(pipeline)
add_subdirectory(sensors)
add_subdirectory(server)
add_subdirectory(clients)
add_subdirectory(deploy)

if(VITALS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(deploy/cmake/compilation.cmake)
if(VITALS_SANITIZE)
  include(tests/sanitize/options.cmake)
endif()
