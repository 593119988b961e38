# The manual, the shells' completions, and the Debian package that `cpack` builds.

# Installs what the program prints when it is run with the remaining arguments.
function(worstcase_install_printed name destination)
  set(file ${PROJECT_BINARY_DIR}/printed/${name})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/printed)
  install(CODE "execute_process(COMMAND \"$<TARGET_FILE:worstcase>\" ${ARGN}
                                OUTPUT_FILE \"${file}\" COMMAND_ERROR_IS_FATAL ANY)")
  if(name MATCHES "[.]1$")
    install(CODE "execute_process(COMMAND gzip -9nf \"${file}\" COMMAND_ERROR_IS_FATAL ANY)")
    string(APPEND file .gz)
  endif()
  install(FILES ${file} DESTINATION ${destination})
endfunction()

if(NOT CMAKE_CROSSCOMPILING)
  worstcase_install_printed(worstcase.1 ${CMAKE_INSTALL_MANDIR}/man1 manual)
  worstcase_install_printed(worstcase ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
                            "completion bash")
  worstcase_install_printed(_worstcase ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions
                            "completion zsh")
endif()
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The worstcase developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Maximizers search the inputs of a routine for the largest error, and the worst
input is checked in higher precision. The package holds the program, and the
headers and libraries that plugins are built with.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
# dpkg-shlibdeps finds what the program links. The rest is what a plugin's build needs.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libmatio${WORSTCASE_MATIO_ABI}, \
libeigen3-dev (>= 3.4), libfmt-dev, libgmp-dev, liblapacke-dev, \
libmpfi-dev, libmpfr-dev, libopenblas-dev")
# The last three serve programs that link worstcase::harness.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "g++ | clang, cmake, make, pkg-config, libnlopt-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gfortran, octave, python3-numpy, worstcase-mpi")
# The module for mpirun is a package of its own, so that the program does not depend on MPI.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME worstcase)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "worstcase (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_MPI_DESCRIPTION "This module spreads a hunt over the ranks of mpirun.")
include(CPack)
