# A program for each source here, as benchmarks/NAME; `benchmarks/run` builds and runs them.
find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(benchmark_${name} ${source})
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(benchmark_${name} PRIVATE worstcase::harness worstcase::targets
    worstcase::objectives benchmark::benchmark ${WORSTCASE_NLOPT})
endforeach()
