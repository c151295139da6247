find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)

# Two libraries, so that the sensors can use the messages and know nothing of gRPC.
file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} vitals/v1/*.proto)
set(generated ${CMAKE_CURRENT_BINARY_DIR})
foreach(proto IN LISTS protos)
  string(REGEX REPLACE "\\.proto$" "" stem ${generated}/${proto})
  list(APPEND message_files ${stem}.pb.cc ${stem}.pb.h)
  if(proto MATCHES "_service\\.proto$")
    list(APPEND services ${proto})
    list(APPEND service_files ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
  endif()
endforeach()

add_custom_command(
  OUTPUT ${message_files}
  COMMAND protobuf::protoc -I. --cpp_out=${generated} ${protos}
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_library(vitals_messages STATIC ${message_files})
target_include_directories(vitals_messages SYSTEM PUBLIC ${generated})
target_link_libraries(vitals_messages PUBLIC protobuf::libprotobuf)
target_compile_options(vitals_messages PRIVATE -O1 -w)

if(services)
  add_custom_command(
    OUTPUT ${service_files}
    COMMAND protobuf::protoc -I. --grpc_out=${generated}
            --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${services}
    DEPENDS ${protos}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(vitals_rpc STATIC ${service_files})
  target_link_libraries(vitals_rpc PUBLIC vitals_messages gRPC::grpc++)
  target_compile_options(vitals_rpc PRIVATE -O1 -w)
endif()
