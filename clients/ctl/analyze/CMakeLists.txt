file(GLOB_RECURSE analyze_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_analyze STATIC ${analyze_sources})
vitals_expose_layer(vitals_analyze clients)
target_link_libraries(vitals_analyze PUBLIC vitals_files vitals_pipeline PRIVATE vitals_scenes vitals_schema)
