#pragma once

double my_hypot(double x, double y);
double my_sinh(double x);
double versine_ratio(double x);
double small_root(double b);
double variance(const double x[5]);
/* LU with partial pivoting, in place. Returns 0 at a pivot of zero. */
int factor(double A[3][3], int rows[3]);
