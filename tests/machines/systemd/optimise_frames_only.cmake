# Included in the build of the old release, which is otherwise not optimised so that it builds soon.
# An emulated processor would fall behind its sensors without this.
function(optimise_frames)
  foreach(target vitals_core vitals_dsp vitals_stages vitals_scenes vitals_x4)
    target_compile_options(${target} PRIVATE -O1)
  endforeach()
endfunction()
cmake_language(DEFER CALL optimise_frames)
