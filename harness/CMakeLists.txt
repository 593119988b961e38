add_subdirectory(plugin)
worstcase_library(harness
  PUBLIC worstcase::plugin worstcase::optimizers worstcase::reports PRIVATE ${CMAKE_DL_LIBS})
worstcase_seldom_run(src/*.cpp src/cluster/*.cpp src/compare/compare.cpp src/noise/measurement.cpp
  src/proof/enclosure.cpp src/search/checkpoint.cpp src/shrink/shrink.cpp src/suite/*.cpp
  src/target/de*.cpp src/target/question.cpp src/verification/conclusion.cpp
  src/verification/recheck.cpp)
add_subdirectory(mpi)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} -ffp-contract=off" flags)
set_source_files_properties(src/environment.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_VERSION=\"${PROJECT_VERSION}\";WORSTCASE_FLAGS=\"${flags}\"")
