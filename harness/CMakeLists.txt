add_subdirectory(plugin)
worstcase_library(harness
  PUBLIC worstcase::plugin worstcase::optimizers worstcase::reports PRIVATE ${CMAKE_DL_LIBS})
add_subdirectory(mpi)

# For the program and the benchmarks, which use more than the installed headers.
add_library(harness_layers INTERFACE)
target_include_directories(harness_layers INTERFACE src)
target_link_libraries(harness_layers INTERFACE worstcase::harness)

worstcase_seldom_run(src
  checks/noise.cpp
  hunt/conclusion.cpp hunt/hunt.cpp hunt/make_problem.cpp hunt/recheck.cpp hunt/shrink.cpp
  model/description.cpp model/settings.cpp
  search/checkpoint.cpp search/cluster.cpp
  studies/compare.cpp studies/enclosure.cpp studies/shard.cpp
  suite
  system/command_files.cpp system/container.cpp system/launch.cpp
  target/definition.cpp)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} -ffp-contract=off" flags)
set_source_files_properties(src/model/environment.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_VERSION=\"${PROJECT_VERSION}\";WORSTCASE_FLAGS=\"${flags}\"")
