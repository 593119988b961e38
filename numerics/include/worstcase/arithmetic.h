/* An arithmetic chosen at run time, as it crosses the plugin boundary.
 *
 * A generic target is compiled for one scalar type besides double, worstcase::Number, which hands
 * every operation to a table of this form. The host supplies the table: a low precision, MPFR,
 * intervals, a recorder. Enumerators and fields are only ever appended. */
#ifndef WORSTCASE_ARITHMETIC_H
#define WORSTCASE_ARITHMETIC_H

#include <stdint.h>

/* detail/operations.hpp has a row for each. */
typedef enum wc_operation {
  WC_ADD,
  WC_SUBTRACT,
  WC_MULTIPLY,
  WC_DIVIDE,
  WC_MIN, /* b < a ? b : a, or NaN if either is */
  WC_MAX, /* b > a ? b : a, or NaN if either is */
  WC_POW,
  WC_ATAN2,
  WC_HYPOT,
  WC_FMA,
  WC_NEGATE,
  WC_ABS,
  WC_SQUARE,
  WC_SQRT,
  WC_CBRT,
  WC_EXP,
  WC_EXPM1,
  WC_LOG,
  WC_LOG1P,
  WC_LOG2,
  WC_LOG10,
  WC_SIN,
  WC_COS,
  WC_TAN,
  WC_ASIN,
  WC_ACOS,
  WC_ATAN,
  WC_SINH,
  WC_COSH,
  WC_TANH,
  WC_FLOOR,
  WC_CEIL,
  /* The rest came with ABI version 2. */
  WC_FMIN, /* Unlike WC_MIN and WC_MAX, these two pass over a NaN. */
  WC_FMAX,
  WC_COPYSIGN,
  WC_LDEXP, /* b is an integer without a node, and is not rounded. */
  WC_LIMIT, /* a itself, which the target has read from numeric_limits. */
  WC_NEXTAFTER,
  WC_FDIM,
  WC_FMOD,
  WC_REMAINDER,
  WC_EXP2,
  WC_ASINH,
  WC_ACOSH,
  WC_ATANH,
  WC_ERF,
  WC_ERFC,
  WC_TGAMMA,
  WC_LGAMMA,
  WC_TRUNC,
  WC_ROUND,
  WC_RINT,
  WC_LOGB
} wc_operation;

typedef enum wc_relation {
  WC_LESS,
  WC_LESS_EQUAL,
  WC_GREATER,
  WC_GREATER_EQUAL,
  WC_EQUAL,
  WC_IS_FINITE, /* This and the next two ignore the second operand. */
  WC_IS_NAN,
  WC_SIGN_BIT
} wc_relation;

/* The head of a value that an arithmetic owns. Holders count their references, and the last one
 * calls release, which stays valid after the arithmetic is gone. */
typedef struct wc_node {
  int64_t references;
  void (*release)(struct wc_node* node);
  /* Tells an arithmetic's own nodes from those left over from another. A node whose owner is 0
   * holds nothing, and says only that the number has been rounded. */
  uint64_t owner;
} wc_node;

/* Without a node the number is exactly `value`; with one, `value` approximates it. */
typedef struct wc_number {
  double value;
  wc_node* node;
} wc_number;

typedef struct wc_arithmetic {
  uint32_t size;   /* sizeof(wc_arithmetic) as the host knows it */
  double epsilon;  /* The distance from 1 to the next number. */
  double smallest; /* The smallest positive normal number that a double can also hold. */
  double largest;  /* The largest finite one. */
  /* Operands are borrowed; the caller owns one reference to the result. */
  wc_number (*apply)(struct wc_arithmetic* self, int operation, const wc_number* operands);
  int (*compare)(struct wc_arithmetic* self, int relation, wc_number a, wc_number b);
  /* The target takes a number out of the arithmetic, which can follow it no further. */
  double (*to_double)(struct wc_arithmetic* self, wc_number a);
  double tiniest; /* The smallest positive number that a double can also hold. */
} wc_arithmetic;

#endif
