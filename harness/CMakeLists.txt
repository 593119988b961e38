add_subdirectory(plugin)
worstcase_library(harness
  PUBLIC worstcase::plugin worstcase::optimizers worstcase::reports PRIVATE ${CMAKE_DL_LIBS})
worstcase_compile_by_folder(worstcase_harness)
add_subdirectory(mpi)

# For the program and the benchmarks, which use more than the installed headers.
add_library(harness_layers INTERFACE)
target_include_directories(harness_layers INTERFACE src)
target_link_libraries(harness_layers INTERFACE worstcase::harness)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} -ffp-contract=off" flags)
set_source_files_properties(src/model/environment.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_VERSION=\"${PROJECT_VERSION}\";WORSTCASE_FLAGS=\"${flags}\"")
