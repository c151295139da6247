find_package(nlohmann_json REQUIRED)

file(GLOB report_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_report STATIC ${report_sources})
vitals_expose_layer(vitals_report clients)
target_link_libraries(vitals_report PUBLIC vitals_core vitals_messages
                      PRIVATE nlohmann_json::nlohmann_json vitals_schema)
