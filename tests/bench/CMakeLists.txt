find_package(CLI11 REQUIRED)

add_executable(night_benchmark night_benchmark.cc night_score.cc)
set_target_properties(night_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
vitals_expose_layer(night_benchmark tests)
target_link_libraries(night_benchmark PRIVATE vitals_pipeline vitals_scenes CLI11::CLI11 Threads::Threads)
