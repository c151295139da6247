find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(CRYPT_LIBRARY crypt REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
foreach(stem api config state)
  list(APPEND protos ${PROJECT_SOURCE_DIR}/clients/ward/${stem}.proto)
  list(APPEND message_sources ${generated}/clients/ward/${stem}.pb.cc)
  list(APPEND message_headers ${generated}/clients/ward/${stem}.pb.h)
endforeach()
add_custom_command(
  OUTPUT ${message_sources} ${message_headers}
  COMMAND ${PROTOC} -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/proto
          --cpp_out=${generated} ${protos}
  DEPENDS ${protos})
add_library(vitals_ward_messages STATIC ${message_sources})
target_include_directories(vitals_ward_messages SYSTEM PUBLIC ${generated})
target_link_libraries(vitals_ward_messages PUBLIC vitals_messages)
vitals_compile_messages(vitals_ward_messages)

file(GLOB_RECURSE page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
add_custom_command(
  OUTPUT ${generated}/page_files.cc
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=${generated}/page_files.cc -P
          ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${page_files} embed.cmake
  VERBATIM)

file(GLOB_RECURSE ward_sources CONFIGURE_DEPENDS *.cc)
list(FILTER ward_sources EXCLUDE REGEX "/main\\.cc$")
add_library(vitals_ward STATIC ${ward_sources} ${generated}/page_files.cc)
target_link_libraries(vitals_ward PUBLIC vitals_client vitals_http vitals_io vitals_report vitals_schema vitals_site
                      vitals_ward_messages
                      PRIVATE OpenSSL::SSL PkgConfig::prometheus spdlog::spdlog vitals_beds ${CRYPT_LIBRARY})

add_executable(vitals-ward main.cc)
target_compile_definitions(vitals-ward PRIVATE VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(vitals-ward PRIVATE vitals_ward CLI11::CLI11)
install(TARGETS vitals-ward COMPONENT ward)
