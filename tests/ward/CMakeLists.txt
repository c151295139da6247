vitals_add_tests(ward_tests vitals_ward)
add_dependencies(ward_tests vitalsd vitalsctl vitals-ward write_report_pages)

add_test(NAME WardPage.install COMMAND npm ci --no-audit --no-fund
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(WardPage.install PROPERTIES FIXTURES_SETUP ward_packages TIMEOUT 300)

file(GLOB logic_scripts CONFIGURE_DEPENDS logic/*.test.js)
add_test(NAME WardPage.logic COMMAND node --test ${logic_scripts})

file(GLOB scripts CONFIGURE_DEPENDS *.test.js)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME WardPage.${name} COMMAND node --test ${script})
  # One at a time, and counted as two, because a browser is heavy.
  set_tests_properties(
    WardPage.${name}
    PROPERTIES FIXTURES_REQUIRED ward_packages
               ENVIRONMENT VITALS_PROGRAM_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
               RESOURCE_LOCK browser
               PROCESSORS 2
               TIMEOUT 400)
endforeach()
