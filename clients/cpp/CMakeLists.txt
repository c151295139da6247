file(GLOB client_sources CONFIGURE_DEPENDS *.cc)
add_library(vitals_client STATIC ${client_sources})
vitals_expose_layer(vitals_client clients)
target_link_libraries(vitals_client PUBLIC vitals_core vitals_messages PRIVATE gRPC::grpc++)
# It spends its life waiting for the daemon, and gRPC is slow to optimise.
target_compile_options(vitals_client PRIVATE -O0)
