# Preloaded into the programs that the fault campaign runs.
add_library(machine_faults MODULE faulty_disk.cc stepped_clock.cc)
set_target_properties(machine_faults PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
