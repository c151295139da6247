vitals_add_tests(e2e_tests vitals_remote vitals_scenes)
add_dependencies(e2e_tests vitalsd vitalsctl vitals-sim)
