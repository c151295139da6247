add_executable(tap_clips tap_clips.cc)
set_target_properties(tap_clips PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(tap_clips PRIVATE vitals_pipeline)
