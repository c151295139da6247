add_subdirectory(cpp)
add_subdirectory(report)
add_subdirectory(ctl)
add_subdirectory(ward)
