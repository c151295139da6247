find_package(CLI11 REQUIRED)
find_package(CURL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED GLOBAL)
find_package(SQLiteCpp REQUIRED GLOBAL)
find_package(ZLIB REQUIRED GLOBAL)
pkg_check_modules(mosquitto REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET GLOBAL prometheus-cpp-core)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)

file(GLOB_RECURSE server_sources CONFIGURE_DEPENDS *.cc)
list(FILTER server_sources EXCLUDE REGEX "/main\\.cc$")
add_library(vitals_daemon STATIC ${server_sources})
vitals_expose_layer(vitals_daemon server)
target_compile_definitions(vitals_daemon PUBLIC VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(
  vitals_daemon
  PUBLIC vitals_http vitals_pipeline vitals_schema vitals_sensors PkgConfig::prometheus SQLiteCpp
  PRIVATE absl::strings absl::synchronization absl::time CURL::libcurl gRPC::grpc++
          vitals_reflection_messages nlohmann_json::nlohmann_json
          OpenSSL::SSL PkgConfig::mosquitto PkgConfig::systemd spdlog::spdlog ZLIB::ZLIB)

# Sinks register themselves, as stages do.
add_library(vitals_server INTERFACE)
target_link_libraries(vitals_server INTERFACE "$<LINK_LIBRARY:WHOLE_ARCHIVE,vitals_daemon>")

add_executable(vitalsd main.cc)
target_link_libraries(vitalsd PRIVATE vitals_server CLI11::CLI11)

# For the installer's calls.
target_link_libraries(vitals_daemon PRIVATE vitals_checkup vitals_survey)
