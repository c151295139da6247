find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(CRYPT_LIBRARY crypt REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
foreach(stem api config)
  list(APPEND protos ${PROJECT_SOURCE_DIR}/clients/ward/proto/${stem}.proto)
  list(APPEND message_sources ${generated}/clients/ward/proto/${stem}.pb.cc)
  list(APPEND message_headers ${generated}/clients/ward/proto/${stem}.pb.h)
endforeach()
add_custom_command(
  OUTPUT ${message_sources} ${message_headers}
  COMMAND protobuf::protoc -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/proto
          --cpp_out=${generated} ${protos}
  DEPENDS ${protos})
set_source_files_properties(${message_sources} PROPERTIES COMPILE_OPTIONS -w)

file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
add_custom_command(
  OUTPUT ${generated}/page_files.cc
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=${generated}/page_files.cc -P
          ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${page_files} embed.cmake
  VERBATIM)

file(GLOB_RECURSE ward_sources CONFIGURE_DEPENDS *.cc)
list(FILTER ward_sources EXCLUDE REGEX "/main\\.cc$")
add_library(vitals_ward STATIC ${ward_sources} ${message_sources} ${generated}/page_files.cc)
vitals_precompile(vitals_ward <future> <google/protobuf/map_field_inl.h> <spdlog/spdlog.h>)
target_include_directories(vitals_ward SYSTEM PUBLIC ${generated})
target_link_libraries(vitals_ward PUBLIC vitals_client vitals_http vitals_schema
                      PRIVATE OpenSSL::SSL spdlog::spdlog ${CRYPT_LIBRARY})
# Its time goes to protobuf, OpenSSL and the kernel, and Beast and CLI11 are slow to optimise.
target_compile_options(vitals_ward PUBLIC -O0)

add_executable(vitals-ward main.cc)
target_compile_definitions(vitals-ward PRIVATE VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(vitals-ward PRIVATE vitals_ward CLI11::CLI11)
install(TARGETS vitals-ward COMPONENT ward)
