// The same routines, which tests/CMakeLists.txt has built with -O3 -mfma.
#include "nightly.cpp"
