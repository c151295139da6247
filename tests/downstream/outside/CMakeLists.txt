# A project of someone else's, which knows vitalsd only as an installed package.
cmake_minimum_required(VERSION 3.24)
project(outside LANGUAGES CXX)

find_package(vitals 0.1 REQUIRED COMPONENTS pipeline)
add_executable(own_stage own_stage.cc)
target_link_libraries(own_stage PRIVATE vitals::pipeline)

find_package(vitals 0.1 QUIET COMPONENTS client)
if(TARGET vitals::client)
  add_executable(print_beds print_beds.cc)
  target_link_libraries(print_beds PRIVATE vitals::client)
endif()
