# Libraries are linked by path rather than through their own CMake packages, so that our installed
# package asks a plugin's author to find nothing but Eigen.
find_package(Eigen3 REQUIRED NO_MODULE GLOBAL)
# Eigen 5 refuses a request for 3.4, and Eigen 3.4 one for a range that includes 5.
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, and ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()

function(worstcase_find_header header)
  string(MAKE_C_IDENTIFIER "WORSTCASE_INCLUDE_${header}" folder)
  find_path(${folder} ${header} REQUIRED)
  include_directories(SYSTEM ${${folder}})
endfunction()

foreach(header CLI/CLI.hpp boost/numeric/odeint.hpp cblas.h cereal/cereal.hpp fmt/format.h gmp.h
               lapacke.h matio.h mpfi.h mpfr.h nlohmann/json.hpp nlopt.h toml++/toml.h xxhash.h
               zlib.h)
  worstcase_find_header(${header})
endforeach()

foreach(library fmt gmp lapacke matio mpfi mpfr nlopt openblas z)
  string(TOUPPER ${library} name)
  find_library(WORSTCASE_${name} ${library} REQUIRED)
endforeach()

# matio is loaded at run time, by the name that holds the number of its ABI.
file(REAL_PATH ${WORSTCASE_MATIO} matio_file)
string(REGEX REPLACE ".*\\.so\\.([0-9]+).*" "\\1" WORSTCASE_MATIO_ABI ${matio_file})
