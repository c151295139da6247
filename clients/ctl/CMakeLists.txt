find_package(CLI11 REQUIRED)

add_subdirectory(remote)

file(GLOB analyze_sources CONFIGURE_DEPENDS analyze/*.cc batch/*.cc experiments/*.cc)
add_library(vitals_analyze STATIC ${analyze_sources})
vitals_expose_layer(vitals_analyze clients)
target_link_libraries(vitals_analyze PUBLIC vitals_files vitals_pipeline PRIVATE vitals_report vitals_scenes)

file(GLOB command_sources CONFIGURE_DEPENDS *.cc)
add_executable(vitalsctl ${command_sources})
vitals_expose_layer(vitalsctl clients)
target_compile_definitions(vitalsctl PRIVATE VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(vitalsctl PRIVATE vitals_analyze vitals_remote vitals_report CLI11::CLI11)
target_link_libraries(vitalsctl PRIVATE vitals_allocator vitals_survey)
