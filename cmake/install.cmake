# The CMake package and the pkg-config file. Both find the prefix from their own place.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/worstcase)

install(EXPORT worstcase NAMESPACE worstcase:: FILE worstcase-targets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/worstcase-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/worstcase-config.cmake cmake/worstcase-functions.cmake
              ${PROJECT_BINARY_DIR}/worstcase-config-version.cmake
        DESTINATION ${package_folder})
install(PROGRAMS cmake/compiler/cc1plus DESTINATION ${package_folder}/compiler)

file(RELATIVE_PATH pkgconfig_to_prefix /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
configure_file(cmake/worstcase.pc.in ${PROJECT_BINARY_DIR}/worstcase.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/worstcase.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY schemas/ DESTINATION ${CMAKE_INSTALL_DATADIR}/worstcase)

# The same package in the build folder, so that a plugin can be built before anything is installed.
export(EXPORT worstcase NAMESPACE worstcase::
       FILE ${PROJECT_BINARY_DIR}/lib/cmake/worstcase/worstcase-targets.cmake)
foreach(file cmake/worstcase-config.cmake cmake/worstcase-functions.cmake
             ${PROJECT_BINARY_DIR}/worstcase-config-version.cmake)
  get_filename_component(name ${file} NAME)
  configure_file(${file} ${PROJECT_BINARY_DIR}/lib/cmake/worstcase/${name} COPYONLY)
endforeach()
configure_file(cmake/compiler/cc1plus ${PROJECT_BINARY_DIR}/lib/cmake/worstcase/compiler/cc1plus
               COPYONLY)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()
