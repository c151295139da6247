find_package(absl CONFIG REQUIRED)
find_package(yaml-cpp REQUIRED)

file(GLOB schema_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_schema STATIC ${schema_sources})
vitals_expose_layer(vitals_schema sensors)
target_link_libraries(vitals_schema PUBLIC vitals_beds vitals_graph vitals_messages
                      PRIVATE absl::time yaml-cpp)
