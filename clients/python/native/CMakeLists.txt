set(Python3_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python to build the module for")
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB native_sources CONFIGURE_DEPENDS *.cc)
Python3_add_library(vitals_native MODULE WITH_SOABI ${native_sources})
set_target_properties(vitals_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
# Nothing in it may be taken for, or take the place of, a symbol of another module.
target_link_options(vitals_native PRIVATE LINKER:--exclude-libs,ALL)
target_compile_definitions(vitals_native PRIVATE VITALS_VERSION="${PROJECT_VERSION}")
target_link_libraries(vitals_native PRIVATE pybind11::headers vitals_analyze vitals_report)
