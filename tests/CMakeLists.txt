find_package(GTest REQUIRED)
find_library(WORSTCASE_RAPIDCHECK rapidcheck REQUIRED)
include(GoogleTest)

# Tests spend their time compiling rather than running.
add_compile_options(-O1)
# A precompiled header fits only code built with the same flags, and programs default to -fPIE.
set(CMAKE_CXX_COMPILE_OPTIONS_PIE ${CMAKE_CXX_COMPILE_OPTIONS_PIC})
add_library(test_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(test_headers PRIVATE GTest::gtest_main)
target_precompile_headers(test_headers PRIVATE ${WORSTCASE_STANDARD_HEADERS} <gtest/gtest.h>)

# A program for each folder's unit tests, which may include that folder's private headers.
function(worstcase_unit_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources} ${PROJECT_BINARY_DIR}/empty.cpp)
  target_include_directories(${folder}_tests PRIVATE . ${PROJECT_SOURCE_DIR}/${folder}/src)
  target_link_libraries(${folder}_tests PRIVATE ${ARGN} GTest::gtest_main ${WORSTCASE_RAPIDCHECK})
  target_precompile_headers(${folder}_tests REUSE_FROM test_headers)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT 600 SKIP_REGULAR_EXPRESSION "\\[  SKIPPED \\]")
endfunction()

worstcase_unit_tests(numerics worstcase::numerics ${WORSTCASE_LAPACKE} ${WORSTCASE_OPENBLAS})
worstcase_unit_tests(formats worstcase::formats)
worstcase_unit_tests(optimizers worstcase::optimizers)
worstcase_unit_tests(objectives worstcase::objectives)
worstcase_unit_tests(reports worstcase::reports)
set_source_files_properties(reports/schema_test.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "WORSTCASE_SOURCE=\"${PROJECT_SOURCE_DIR}\"")
worstcase_unit_tests(harness worstcase::harness)
worstcase_unit_tests(targets worstcase::plugin worstcase::objectives worstcase::targets
  ${WORSTCASE_LAPACKE} ${WORSTCASE_OPENBLAS})

# fuzz/run builds the fuzz targets itself. This tells the linter how they compile.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL ${fuzz_targets})
target_include_directories(fuzz_targets PRIVATE ../formats/src ../harness/src)
target_link_libraries(fuzz_targets PRIVATE worstcase::harness)

file(GLOB plugins CONFIGURE_DEPENDS plugins/*.cpp plugins/*.c)
foreach(source ${plugins})
  get_filename_component(name ${source} NAME_WE)
  worstcase_add_plugin(test_plugin_${name} ${source})
  set_target_properties(test_plugin_${name} PROPERTIES OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
endforeach()
target_compile_options(test_plugin_nightly_fused PRIVATE -O3 -ffp-contract=fast
  $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-mfma>)

# The tests in cli/ drive the real program, from the Python that the system's packages serve.
find_program(WORSTCASE_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME cli.${name}
           COMMAND ${WORSTCASE_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
  set_tests_properties(cli.${name} PROPERTIES
    ENVIRONMENT WORSTCASE_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 1200)
endforeach()

# The tests build these as a user's project would. This tells the linter how to compile them.
file(GLOB consumer_sources CONFIGURE_DEPENDS consumer/*.cpp)
add_library(consumer_sources OBJECT EXCLUDE_FROM_ALL ${consumer_sources})
target_link_libraries(consumer_sources PRIVATE worstcase::harness GTest::gtest_main)
