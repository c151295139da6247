file(GLOB client_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_client STATIC ${client_sources})
vitals_expose_layer(vitals_client clients)
target_link_libraries(vitals_client PUBLIC vitals_core vitals_messages PRIVATE gRPC::grpc++)
