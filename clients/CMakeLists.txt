add_subdirectory(cpp)
add_subdirectory(ctl)
add_subdirectory(ward)
