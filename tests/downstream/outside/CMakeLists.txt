# A project of someone else's, which knows vitalsd only as an installed package or a git URL.
cmake_minimum_required(VERSION 3.24)
project(outside LANGUAGES CXX)

if(VITALS_URL)
  include(FetchContent)
  FetchContent_Declare(vitals GIT_REPOSITORY ${VITALS_URL} GIT_TAG ${VITALS_TAG})
  FetchContent_MakeAvailable(vitals)
else()
  find_package(vitals 0.1 REQUIRED COMPONENTS pipeline)
  find_package(vitals 0.1 QUIET COMPONENTS client)
endif()

add_executable(own_stage own_stage.cc)
target_link_libraries(own_stage PRIVATE vitals::pipeline)

if(TARGET vitals::client)
  add_executable(print_beds print_beds.cc)
  target_link_libraries(print_beds PRIVATE vitals::client)
endif()
