# What those downstream get, tried from outside. The modules of these tests are Debian's.
set(VITALS_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that runs the downstream tests")

add_test(NAME downstream.fhir_validator COMMAND npm ci --no-audit --no-fund --ignore-scripts
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/fhir)
set_tests_properties(downstream.fhir_validator PROPERTIES FIXTURES_SETUP fhir_validator)

file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REGEX REPLACE "_test$" "" name downstream.${name})
  add_test(NAME ${name} COMMAND ${VITALS_PYTHON} -B -m pytest -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${script_timeout_s}
                       ENVIRONMENT VITALS_BUILD=${PROJECT_BINARY_DIR})
endforeach()
set_tests_properties(downstream.fhir downstream.fhir_feed downstream.hospital downstream.webhook
                     PROPERTIES FIXTURES_REQUIRED fhir_validator)

add_library(output_lines MODULE output_lines.cc)
set_target_properties(output_lines PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

add_executable(write_annotations write_annotations.cc)
set_target_properties(write_annotations PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(write_annotations PRIVATE vitals_files)

# Never built. They tell editors and clang-tidy how to read the outside programs.
add_library(own_stage OBJECT EXCLUDE_FROM_ALL outside/own_stage.cc)
target_link_libraries(own_stage PRIVATE vitals_stages)
add_library(print_beds OBJECT EXCLUDE_FROM_ALL outside/print_beds.cc)
target_link_libraries(print_beds PRIVATE vitals_client)
