// The system's OpenBLAS, loaded when it is first needed.
//
// Nothing links it: its symbols would stand in for those of a user's LAPACK, and its threads would
// start with the program.
#pragma once

#include <cstddef>

namespace worstcase {

/// Fortran's routines, whose last arguments are the lengths of their strings.
struct OpenBlas {
  void (*dgemm)(const char* transa, const char* transb, const int* m, const int* n, const int* k,
                const double* alpha, const double* a, const int* lda, const double* b,
                const int* ldb, const double* beta, double* c, const int* ldc, std::size_t,
                std::size_t);
  void (*dgetrf)(const int* m, const int* n, double* a, const int* lda, int* pivots, int* info);
  void (*dgetri)(const int* n, double* a, const int* lda, const int* pivots, double* work,
                 const int* work_size, int* info);
  void (*dgecon)(const char* norm, const int* n, const double* a, const int* lda,
                 const double* norm_of_a, double* reciprocal, double* work, int* integers,
                 int* info, std::size_t);
};

/// Loads it with one thread. Throws JobError if it cannot be loaded.
const OpenBlas& openblas();

}  // namespace worstcase
