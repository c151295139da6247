# Adds a sanitizer to the targets, from the lists that deploy/cmake/compilation.cmake has made.

# libFuzzer steers by the branches of these.
set(parsers vitals_beds vitals_core vitals_files vitals_graph vitals_schema vitals_daemon
            vitals_sources vitals_http vitals_ward vitals_x4)

if(VITALS_SANITIZE STREQUAL "address")
  set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
  foreach(target IN LISTS parsers)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    # Clang refuses the shared header, which is compiled without that flag.
    set_target_properties(${target} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endforeach()
  # Turns on Eigen's checks, since a row or a column may be out of bounds and yet within its matrix.
  foreach(target vitals_dsp vitals_stages vitals_survey)
    target_compile_options(${target} PRIVATE -UNDEBUG)
  endforeach()
elseif(VITALS_SANITIZE STREQUAL "thread")
  set(sanitize -fsanitize=thread)
  # The loader would pick among them before TSan has started.
  target_compile_definitions(vitals_dsp PRIVATE VITALS_NO_CLONES)
  # These start no thread.
  set_target_properties(pipeline_tests property_tests vitals_fuzz_targets PROPERTIES EXCLUDE_FROM_ALL ON)
else()
  message(FATAL_ERROR "VITALS_SANITIZE is '${VITALS_SANITIZE}', but must be address or thread")
endif()

foreach(target IN LISTS project_targets header_targets)
  get_target_property(type ${target} TYPE)
  # The one module is preloaded, and so also reaches the symbolizer, which has no sanitizer.
  if(type STREQUAL "MODULE_LIBRARY")
    continue()
  endif()
  if(target MATCHES "_benchmark$")
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  target_link_options(${target} PRIVATE ${sanitize})
  # Only the hot targets are worth the time that optimising takes.
  target_compile_options(${target} PRIVATE ${sanitize} -g1 -fno-omit-frame-pointer
                         $<IF:$<IN_LIST:${target},${hot_targets}>,-O1,-O0>)
  if(VITALS_SANITIZE STREQUAL "address")
    # An index may be out of bounds and yet within what a vector has reserved.
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  elseif(type STREQUAL "EXECUTABLE")
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:grpc_ordering>)
  endif()
endforeach()
