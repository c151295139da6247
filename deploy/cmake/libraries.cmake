# The CMake package "vitals". A header that is listed here is a promise: it may only grow.
include(CMakePackageConfigHelpers)

set(header_root ${CMAKE_INSTALL_INCLUDEDIR}/vitals)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/vitals)

function(vitals_install_headers folder)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/${folder}/)
  install(FILES ${ARGN} DESTINATION ${header_root}/${folder} COMPONENT dev)
endfunction()

vitals_install_headers(pipeline/core bed_phase.h error.h frame.h reading.h sensor_kind.h time.h)
vitals_install_headers(pipeline/dsp signal.h)
vitals_install_headers(pipeline/graph builtin_graphs.h graph.h graph_spec.h parameter.h ports.h
                       registry.h stage.h)
vitals_install_headers(pipeline/stages/packets chest_motion.h echoes.h rate_evidence.h results.h)
vitals_install_headers(clients/cpp client.h follow.h)
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/vitals DESTINATION ${header_root} COMPONENT dev
        FILES_MATCHING PATTERN *.pb.h PATTERN stored_* EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/vitals
        DESTINATION ${CMAKE_INSTALL_DATADIR}/vitals/proto COMPONENT dev
        PATTERN stored_* EXCLUDE)

# Each part is exported alone, so that the pipeline needs no gRPC and the client no Eigen.
function(vitals_export part)
  foreach(name IN LISTS ARGN)
    set_target_properties(vitals_${name} PROPERTIES EXPORT_NAME ${name})
    add_library(vitals::${name} ALIAS vitals_${name}) # for a project that builds this one itself
    install(TARGETS vitals_${name} EXPORT ${part} COMPONENT dev INCLUDES DESTINATION ${header_root})
  endforeach()
  install(EXPORT ${part} NAMESPACE vitals:: DESTINATION ${package_dir} COMPONENT dev)
endfunction()

vitals_export(core core)
vitals_export(pipeline graph dsp beds stages pipeline)
vitals_export(client messages client)

write_basic_package_version_file(vitals-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/vitals-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/vitals-config-version.cmake
        DESTINATION ${package_dir} COMPONENT dev)
