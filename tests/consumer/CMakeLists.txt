# A user's project, which tests/cli/test_own_tests.py builds against the package.
cmake_minimum_required(VERSION 3.24)
project(consumer CXX)
find_package(worstcase REQUIRED)
find_package(GTest REQUIRED)
enable_testing()

worstcase_add_plugin(root root.cpp)
worstcase_add_suite(nightly suite.toml)
worstcase_add_suite(replay suite.toml CORPUS ${CMAKE_BINARY_DIR}/nightly-suite/corpus REPLAY_ONLY)

file(GLOB exported ${CMAKE_BINARY_DIR}/*_test.cpp)
add_executable(own_tests hunt_test.cpp root.cpp ${exported})
target_link_libraries(own_tests PRIVATE worstcase::harness GTest::gtest_main)
