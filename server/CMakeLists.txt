find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED GLOBAL)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
pkg_check_modules(mosquitto REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)

file(GLOB_RECURSE server_sources CONFIGURE_DEPENDS *.cc)
list(FILTER server_sources EXCLUDE REGEX "/main\\.cc$")
add_library(vitals_server STATIC ${server_sources})
vitals_expose_layer(vitals_server server)
target_compile_definitions(vitals_server PUBLIC VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(
  vitals_server
  PUBLIC vitals_pipeline vitals_schema vitals_sensors prometheus-cpp::core
  PRIVATE absl::synchronization gRPC::grpc++ vitals_reflection_messages nlohmann_json::nlohmann_json OpenSSL::SSL
          PkgConfig::mosquitto PkgConfig::systemd prometheus-cpp::pull spdlog::spdlog
          SQLite::SQLite3)

add_executable(vitalsd main.cc)
target_link_libraries(vitalsd PRIVATE vitals_server CLI11::CLI11)
