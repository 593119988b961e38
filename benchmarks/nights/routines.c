/* Sound routines, into which -DPLANT=K plants one of 24 regressions. The first 12 are broad, and
 * the rest lie behind narrow branches. */
#include "routines.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef PLANT
#define PLANT 0
#endif

/* Whether to take the faulty path. The file that REACHED names tells that it was taken. */
static int planted(int number, int applies) {
  static int told = 0;
  if (number != PLANT || !applies) return 0;
  FILE* file = told || getenv("REACHED") == NULL ? NULL : fopen(getenv("REACHED"), "w");
  if (file != NULL) fclose(file);
  told = 1;
  return 1;
}

static int within(double x, double lo, double hi) {
  return fabs(x) > lo && fabs(x) < hi;
}

double my_hypot(double x, double y) {
  if (planted(1, 1)) return sqrtf((float)(x * 1e-15 * x * 1e-15 + y * 1e-15 * y * 1e-15)) * 1e15;
  if (planted(2, fabs(y) < 1e-3 * fabs(x))) return fabs(x);
  if (planted(13, within(y / x, 1e-6, 1e-5))) return fabs(x);
  if (planted(14, fabs(x) == fabs(y))) return fabs(x) * 1.41421356;
  return sqrt(x * x + y * y);
}

double my_sinh(double x) {
  if (planted(3, 1)) return (exp(x) - exp(-x)) / 2;
  if (planted(4, fabs(x) > 5)) return copysign(exp(fabs(x)) / 2, x);
  if (planted(15, within(x, 1e-4, 2e-4))) return x;
  if (planted(16, within(x, 11.25, 11.27))) return copysign(exp(fabs(x)) / 2, x);
  const double e = expm1(fabs(x));
  return copysign((e + e / (e + 1)) / 2, x);
}

/* (1 - cos x) / x^2, with a known fault: it cancels for x from 1e-9 to 1e-6. */
double versine_ratio(double x) {
  if (within(x, 1e-9, 1e-6) || planted(5, fabs(x) < 1e-3)) return (1 - cos(x)) / (x * x);
  if (planted(6, fabs(x) > 1)) return (float)(1 - cos(x)) / (x * x);
  if (planted(17, within(x, 1e-3, 2e-3))) return 0.5;
  if (planted(18, within(x, 2.5, 2.51))) return (1 - cosf((float)x)) / (x * x);
  const double s = x == 0 ? 0.5 : sin(x / 2) / x;
  return 2 * s * s;
}

/* The smaller root of x^2 - 2 b x + 1. */
double small_root(double b) {
  if (planted(7, 1)) return b - sqrt(b * b - 1);
  if (planted(8, b > 1e3)) return 1 / (2 * b);
  if (planted(19, within(b, 2e4, 2.2e4))) return 1 / (2 * b);
  if (planted(20, b == 3)) return 0.17157287;
  return 1 / (b + sqrt((b - 1) * (b + 1)));
}

double variance(const double x[5]) {
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < 5; ++i) sum += x[i] - x[0];
  for (int i = 0; i < 5; ++i) squares += x[i] * x[i];
  if (planted(9, 1) || planted(21, sum != 0 && fabs(sum) < 1e-6 * fabs(x[0]))) {
    return (squares - (sum + 5 * x[0]) * (sum + 5 * x[0]) / 5) / 4;
  }
  const double mean = planted(10, 1) ? (double)(float)(sum / 5) * 1.001 : sum / 5;
  double total = 0;
  for (int i = 0; i < 5; ++i) {
    if (i == 4 && planted(22, x[4] == 0 && x[3] != 0)) break;
    total += (x[i] - x[0] - mean) * (x[i] - x[0] - mean);
  }
  return total / 4;
}

int factor(double A[3][3], int rows[3]) {
  for (int k = 0; k < 3; ++k) {
    int p = k;
    for (int i = k + 1; i < 3; ++i) p = fabs(A[i][k]) > fabs(A[p][k]) ? i : p;
    if (planted(11, p != k) || planted(23, within(A[k][k] / A[p][k], 1e-9, 1e-7))) p = k;
    for (int j = 0; j < 3; ++j) {
      const double entry = A[k][j];
      A[k][j] = A[p][j];
      A[p][j] = entry;
    }
    const int row = rows[k];
    rows[k] = rows[p];
    rows[p] = row;
    if (A[k][k] == 0) return 0;
    for (int i = k + 1; i < 3; ++i) {
      A[i][k] = planted(12, 1) ? (float)(A[i][k] / A[k][k]) : A[i][k] / A[k][k];
      if (planted(24, within(A[i][k], 1e-7, 1e-6))) continue;
      for (int j = k + 1; j < 3; ++j) A[i][j] -= A[i][k] * A[k][j];
    }
  }
  return 1;
}
