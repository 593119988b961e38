# How the project's own code is compiled.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Without contraction, and without Eigen's blocking by the CPU's cache sizes, results are the same
# bits on every x86-64 machine. Designated initializers may leave fields at their defaults.
add_compile_options(-ffp-contract=off
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wno-missing-field-initializers;-Wno-psabi>")
add_compile_definitions(EIGEN_NO_CPUID)
if(WORSTCASE_WERROR)
  add_compile_options(-Werror)
endif()

set(WORSTCASE_STANDARD_HEADERS <algorithm> <array> <chrono> <cmath> <filesystem> <functional> <map>
    <memory> <optional> <span> <string> <vector> <fmt/format.h>)

# Holds the precompiled standard headers that most libraries share.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
add_library(worstcase_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_precompile_headers(worstcase_headers PRIVATE ${WORSTCASE_STANDARD_HEADERS})

# Builds every source under the current folder's src/ as worstcase::NAME. The headers directly in
# include/worstcase/ are public, and detail/ serves them; the other subfolders are shared between
# our own libraries and are not installed. OWN_HEADERS replaces the shared precompiled headers.
function(worstcase_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "PUBLIC;PRIVATE;OWN_HEADERS")
  set(library worstcase_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(${library} STATIC ${sources} ${PROJECT_BINARY_DIR}/empty.cpp)
  add_library(worstcase::${name} ALIAS ${library})
  set_target_properties(${library} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_include_directories(${library} PRIVATE src
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  if(arg_OWN_HEADERS)
    target_precompile_headers(${library} PRIVATE ${WORSTCASE_STANDARD_HEADERS} ${arg_OWN_HEADERS})
  else()
    target_precompile_headers(${library} REUSE_FROM worstcase_headers)
  endif()
  install(TARGETS ${library} EXPORT worstcase)
  worstcase_install_headers()
endfunction()

function(worstcase_install_headers)
  file(GLOB public CONFIGURE_DEPENDS include/worstcase/*.h include/worstcase/*.hpp)
  file(GLOB detail CONFIGURE_DEPENDS include/worstcase/detail/*.hpp)
  install(FILES ${public} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/worstcase)
  install(FILES ${detail} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/worstcase/detail)
endfunction()

# In a quick build, compiles the sources of each folder of a library as one, in under half the time.
# So within a folder, no two files may give one name to different things.
function(worstcase_compile_by_folder library)
  set_target_properties(${library} PROPERTIES
    UNITY_BUILD "${WORSTCASE_QUICK_BUILD}" UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${library} SOURCES)
  list(FILTER sources EXCLUDE REGEX "/empty[.]cpp$")
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
