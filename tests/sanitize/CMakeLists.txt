# Only a build with TSan links it.
add_library(grpc_ordering OBJECT EXCLUDE_FROM_ALL grpc_ordering.cc)
