add_subdirectory(schema)

# The X4's wire and record formats, which the driver, its emulator and the file readers share.
file(GLOB x4_sources CONFIGURE_DEPENDS x4m03/protocol/*.cc)
add_library(vitals_x4 STATIC ${x4_sources} printable.cc)
vitals_expose_layer(vitals_x4 sensors)
target_link_libraries(vitals_x4 PUBLIC vitals_core)

file(GLOB_RECURSE file_sources CONFIGURE_DEPENDS files/*.cc)
add_library(vitals_files STATIC ${file_sources})
target_link_libraries(vitals_files PUBLIC vitals_x4)
