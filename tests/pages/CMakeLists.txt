add_executable(write-report-pages write_report_pages.cc)
target_link_libraries(write-report-pages PRIVATE vitals_report vitals_test_support)
