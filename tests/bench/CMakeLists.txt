find_package(CLI11 REQUIRED)

# A program that is run by hand, from NAME.cc and SOURCES.
function(vitals_add_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${name}.cc ${arg_SOURCES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  target_link_libraries(${name} PRIVATE vitals_test_support CLI11::CLI11 ${arg_LIBRARIES})
endfunction()

vitals_add_benchmark(night_benchmark SOURCES night_score.cc LIBRARIES vitals_pipeline vitals_scenes)
vitals_add_benchmark(speed_benchmark LIBRARIES vitals_allocator vitals_pipeline vitals_scenes)
vitals_add_benchmark(load_benchmark SOURCES emulated_radars.cc subscribers.cc ../e2e/ward.cc
                     LIBRARIES vitals_client vitals_emulators gRPC::grpc++ absl::synchronization)
add_dependencies(load_benchmark vitalsd)
vitals_add_benchmark(outbox_benchmark LIBRARIES vitals_daemon)
vitals_add_benchmark(report_benchmark LIBRARIES vitals_scenes)
add_dependencies(report_benchmark vitalsctl)
vitals_add_benchmark(soak_benchmark LIBRARIES vitals_pipeline vitals_scenes)
vitals_add_benchmark(breath_measures LIBRARIES vitals_pipeline vitals_files)
vitals_add_benchmark(survey_benchmark LIBRARIES vitals_survey vitals_ward_rooms)

add_subdirectory(chaos)

file(GLOB ward_trial_sources CONFIGURE_DEPENDS ward/*.cc)
add_library(vitals_ward_trials STATIC ${ward_trial_sources})
target_link_libraries(vitals_ward_trials PUBLIC vitals_test_support vitals_ward_rooms vitals_pipeline vitals_beds
                      PRIVATE PkgConfig::sndfile)
vitals_add_benchmark(ward_rooms LIBRARIES vitals_ward_trials)
vitals_add_benchmark(ward_benchmark LIBRARIES vitals_ward_trials)
# Hours whose arrests are all caught, so that losing one of them shows. Longer runs still miss some.
add_test(NAME ward_benchmark.short
         COMMAND ward_benchmark --first-seed 15 --hours 6 --threads 1 --most-false-alarms 6)
set_tests_properties(ward_benchmark.short PROPERTIES TIMEOUT ${test_timeout_s})
# Hours in which a lifeless or seated patient is easily taken to have left, or to breathe: on an air
# mattress, beside a neighbour or a curtain, or with the track on the skirt of the chest's echo.
foreach(seed 311 324 373 435 445 684 869)
  add_test(NAME ward_benchmark.hard_${seed} COMMAND ward_benchmark --first-seed ${seed} --hours 1)
  set_tests_properties(ward_benchmark.hard_${seed} PROPERTIES TIMEOUT ${test_timeout_s})
endforeach()
# An hour in which a Doppler radar takes a turn for a visitor, who then never leaves.
add_test(NAME night_benchmark.doppler_visitor
         COMMAND night_benchmark --kind doppler --first-seed 2051 --hours 1)
set_tests_properties(night_benchmark.doppler_visitor PROPERTIES
                     TIMEOUT ${test_timeout_s} PASS_REGULAR_EXPRESSION "apneas missed +0 of 5")
add_subdirectory(ward/tests)
