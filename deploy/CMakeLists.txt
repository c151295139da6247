# What is installed, and how it is packaged. Each component becomes a Debian package.
include(GNUInstallDirs)

install(TARGETS vitalsd vitalsctl vitals-sim COMPONENT daemon)
install(FILES ../README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT daemon)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT daemon)
install(FILES vitalsd.yaml DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy COMPONENT daemon)
install(DIRECTORY prometheus DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy COMPONENT daemon)
install(DIRECTORY grafana/dashboards grafana/provisioning
        DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy/grafana COMPONENT daemon)
if(TARGET vitals-ward)
  install(DIRECTORY ../docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/vitals-ward COMPONENT ward)
endif()
if(TARGET vitals-camera)
  install(TARGETS vitals-camera COMPONENT camera)
endif()

include(cmake/libraries.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(debian/packages.cmake)
endif()
