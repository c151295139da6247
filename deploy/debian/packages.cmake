# The Debian packages. Shared libraries become dependencies by themselves.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The vitalsd maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "vital signs, occupancy and apnea alerts from bedside sensors")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
                                                GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(CMAKE_SYSROOT)
  # This machine's dpkg knows nothing of the libraries in there.
  configure_file(debian/cross-shlibdeps cross-shlibdeps @ONLY)
  set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_BINARY_DIR}/cross-packaging.cmake)
  file(WRITE ${CPACK_PROJECT_CONFIG_FILE}
       "set(SHLIBDEPS_EXECUTABLE \"${CMAKE_CURRENT_BINARY_DIR}/cross-shlibdeps\")")
endif()

macro(vitals_package component name description)
  string(TOUPPER ${component} upper)
  set(CPACK_DEBIAN_${upper}_PACKAGE_NAME ${name})
  set(CPACK_DEBIAN_${upper}_DESCRIPTION ${description})
endmacro()

# A service has a user, a unit and a file of settings, all called `name`. These files belong to a
# system and not under a prefix, so a plain `cmake --install` leaves them out.
macro(vitals_service component name settings)
  cmake_path(SET settings_path ${settings})
  cmake_path(GET settings_path FILENAME settings_name)
  install(FILES ${settings} DESTINATION /etc/${name} COMPONENT ${component} EXCLUDE_FROM_ALL)
  install(FILES systemd/${name}.service DESTINATION lib/systemd/system COMPONENT ${component}
          EXCLUDE_FROM_ALL)
  string(TOUPPER ${component} upper)
  set(SERVICE ${name})
  set(SETTINGS /etc/${name}/${settings_name})
  foreach(file conffiles postinst prerm postrm)
    configure_file(debian/${file} ${name}/${file} @ONLY)
    list(APPEND CPACK_DEBIAN_${upper}_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/${name}/${file})
  endforeach()
  set(CPACK_DEBIAN_${upper}_PACKAGE_CONTROL_STRICT_PERMISSION ON)
endmacro()

vitals_package(daemon vitalsd "The daemon, with vitalsctl and the emulators of vitals-sim.")
vitals_service(daemon vitalsd vitalsd.yaml)
install(FILES udev/70-vitalsd.rules DESTINATION lib/udev/rules.d COMPONENT daemon EXCLUDE_FROM_ALL)
set(CPACK_DEBIAN_DAEMON_PACKAGE_DEPENDS "acl, adduser, procps")
set(CPACK_DEBIAN_DAEMON_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_DAEMON_PACKAGE_SUGGESTS "vitals-camera, vitals-ward")

if(TARGET vitals-ward)
  vitals_package(ward vitals-ward "The nurse station: a web server that follows many daemons.")
  vitals_service(ward vitals-ward ../clients/ward/ward.yaml)
  set(CPACK_DEBIAN_WARD_PACKAGE_DEPENDS "adduser, procps")
endif()

vitals_package(camera vitals-camera "The program that reads skin colour from cameras and videos.")
set(CPACK_DEBIAN_CAMERA_PACKAGE_DEPENDS "vitalsd (= ${PROJECT_VERSION}), opencv-data")

vitals_package(dev libvitals-dev "The pipeline and the C++ client, as a CMake package.")
# gRPC's CMake files insist on its plugin for protoc.
string(JOIN ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS libeigen3-dev libfftw3-dev libfmt-dev
       libgrpc++-dev libprotobuf-dev libssl-dev pkg-config protobuf-compiler-grpc)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)

include(CPack)
