find_package(CLI11 REQUIRED)

add_subdirectory(analyze)
add_subdirectory(remote)

add_executable(vitalsctl main.cc)
vitals_expose_layer(vitalsctl clients)
target_compile_definitions(vitalsctl PRIVATE VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(vitalsctl PRIVATE vitals_analyze vitals_remote CLI11::CLI11)
