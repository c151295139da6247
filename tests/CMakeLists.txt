find_package(GTest REQUIRED)
include(GoogleTest)

# Helpers shared by the tests: include "tests/support/...".
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(vitals_test_support STATIC ${support_sources})
vitals_expose_layer(vitals_test_support tests)
target_link_libraries(vitals_test_support PUBLIC vitals_core GTest::gmock)
target_compile_definitions(vitals_test_support PRIVATE VITALS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           VITALS_PROGRAM_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

set(test_timeout_s 300)
set(script_timeout_s 600)
if(VITALS_SANITIZE)
  set(test_timeout_s 1800)
  set(script_timeout_s 1800)
endif()

# One test program from all sources below the current folder, linked to the libraries in ARGN.
function(vitals_add_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_link_libraries(${name} PRIVATE vitals_test_support GTest::gmock_main ${ARGN})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT ${test_timeout_s})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
