find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)
# Not the one beside the libraries, which in a cross build is for the other machine.
find_program(PROTOC protoc REQUIRED)

# Messages only: the daemon and its clients find each method by its descriptor, and need no stubs.
file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} vitals/v1/*.proto)
set(generated ${CMAKE_CURRENT_BINARY_DIR})
foreach(proto IN LISTS protos)
  string(REGEX REPLACE "\\.proto$" "" stem ${generated}/${proto})
  list(APPEND message_files ${stem}.pb.cc ${stem}.pb.h)
endforeach()

add_custom_command(
  OUTPUT ${message_files}
  COMMAND ${PROTOC} -I. --cpp_out=${generated} ${protos}
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_library(vitals_messages STATIC ${message_files})
target_include_directories(vitals_messages SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(vitals_messages PUBLIC protobuf::libprotobuf)
vitals_compile_messages(vitals_messages)

# The messages of gRPC's reflection protocol, which the daemon answers itself, and those of its
# health service, which it must be able to describe.
set(reflection grpc/reflection/v1alpha/reflection)
set(health grpc/health/v1/health)
find_path(GRPC_PROTO_DIR ${reflection}.proto PATHS ${CMAKE_SYSTEM_PREFIX_PATH}
          PATH_SUFFIXES share/grpc-proto REQUIRED)
set(reflection_files ${generated}/${reflection}.pb.cc ${generated}/${reflection}.pb.h
                     ${generated}/${health}.pb.cc ${generated}/${health}.pb.h)
add_custom_command(
  OUTPUT ${reflection_files}
  COMMAND ${PROTOC} -I${GRPC_PROTO_DIR} --cpp_out=${generated} ${reflection}.proto
          ${health}.proto
  DEPENDS ${GRPC_PROTO_DIR}/${reflection}.proto ${GRPC_PROTO_DIR}/${health}.proto)
add_library(vitals_reflection_messages STATIC ${reflection_files})
target_link_libraries(vitals_reflection_messages PUBLIC vitals_messages)
vitals_compile_messages(vitals_reflection_messages)
