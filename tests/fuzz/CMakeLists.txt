# Targets register themselves, so all of their objects are linked.
file(GLOB target_sources CONFIGURE_DEPENDS targets/*.cc)
add_library(vitals_fuzz_targets OBJECT target.cc frame_checks.cc yaml_checks.cc ${target_sources})
target_link_libraries(vitals_fuzz_targets PUBLIC vitals_test_support vitals_emulators vitals_server
                      vitals_remote vitals_ward)

add_subdirectory(properties)

# Only run.sh builds it, with Clang.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cc)
set_target_properties(fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(fuzzer PRIVATE vitals_fuzz_targets)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
