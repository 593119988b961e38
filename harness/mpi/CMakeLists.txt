# MPI is in a module of its own, so that a plain run neither needs the library nor waits for it to
# load. The program finds the module by this path from its own folder, installed or not.
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/worstcase)
set_source_files_properties(../src/system/launch.cpp TARGET_DIRECTORY worstcase_harness PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON COMPILE_DEFINITIONS "WORSTCASE_MPI_MODULE=\"${module_folder}/mpi.so\"")

option(WORSTCASE_MPI "Support mpirun, if MPI is installed" ON)
if(WORSTCASE_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(NOT WORSTCASE_MPI OR NOT MPI_C_FOUND)
  message(STATUS "Building without support for mpirun")
  return()
endif()

add_library(worstcase_mpi MODULE link.cpp)
target_include_directories(worstcase_mpi PRIVATE ../src)
target_compile_definitions(worstcase_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(worstcase_mpi PRIVATE MPI::MPI_C)
cmake_path(SET built_folder NORMALIZE ${PROJECT_BINARY_DIR}/bin/${module_folder})
set_target_properties(worstcase_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi
  LIBRARY_OUTPUT_DIRECTORY ${built_folder})
add_dependencies(worstcase_harness worstcase_mpi)
install(TARGETS worstcase_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/worstcase COMPONENT mpi)
