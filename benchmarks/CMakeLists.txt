# A program for each source here, as benchmarks/NAME; `benchmarks/run` builds and runs them.
find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(benchmark_${name} ${source})
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(benchmark_${name} PRIVATE harness_layers worstcase::targets
    worstcase::objectives benchmark::benchmark ${WORSTCASE_NLOPT})
endforeach()

target_link_libraries(benchmark_verified_solve PRIVATE ${WORSTCASE_LAPACKE} ${WORSTCASE_OPENBLAS})

# Arb is a peer for this one comparison, which is left out without it.
find_library(WORSTCASE_ARB NAMES flint-arb arb)
find_library(WORSTCASE_FLINT flint)
if(WORSTCASE_ARB AND WORSTCASE_FLINT)
  target_compile_definitions(benchmark_verified_solve PRIVATE WORSTCASE_HAS_ARB)
  target_link_libraries(benchmark_verified_solve PRIVATE ${WORSTCASE_ARB} ${WORSTCASE_FLINT})
endif()

# For speed.py.
worstcase_add_plugin(trivial modules/trivial.c)
worstcase_add_plugin(peers modules/peers.cpp)
target_link_libraries(peers PRIVATE harness_layers worstcase::targets ${WORSTCASE_NLOPT})

# For nights.py, which puts builds of its own in place of the library.
add_library(routines SHARED nights/routines.c)
worstcase_add_plugin(night_targets nights/targets.cpp)
target_link_libraries(night_targets PRIVATE routines)
target_link_libraries(routines PRIVATE m)
