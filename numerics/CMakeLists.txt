worstcase_library(numerics
  PUBLIC Eigen3::Eigen ${WORSTCASE_MPFI} ${WORSTCASE_MPFR} ${WORSTCASE_GMP} ${WORSTCASE_FMT}
  PRIVATE ${CMAKE_DL_LIBS})
get_filename_component(openblas_folder ${WORSTCASE_OPENBLAS} DIRECTORY)
set_source_files_properties(src/openblas.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_OPENBLAS_FOLDER=\"${openblas_folder}\"")
