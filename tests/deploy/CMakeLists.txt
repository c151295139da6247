vitals_add_tests(deploy_tests vitals_remote)
target_sources(deploy_tests PRIVATE ../e2e/ward.cc)
add_dependencies(deploy_tests vitalsd)
