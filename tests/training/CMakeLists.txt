add_executable(tap_clips tap_clips.cc)
target_link_libraries(tap_clips PRIVATE vitals_pipeline)
add_executable(shallow_spans shallow_spans.cc)
target_link_libraries(shallow_spans PRIVATE vitals_analyze)
set_target_properties(tap_clips shallow_spans
                      PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
