find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_package(ZLIB REQUIRED GLOBAL)

file(GLOB http_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_http STATIC ${http_sources})
vitals_expose_layer(vitals_http sensors)
target_link_libraries(vitals_http PUBLIC vitals_core
                      PRIVATE OpenSSL::SSL spdlog::spdlog Threads::Threads ZLIB::ZLIB)
