/* The C ABI between worstcase and a plugin. C++ authors use plugin.hpp, which is built on it.
 *
 * A plugin exports worstcase_plugin(). Structures begin with their size, as their writer knows it,
 * and only ever grow at the end, where zero means "absent": so zero what you do not set. The host
 * copies all that it is handed, strings included. No exception may cross this boundary. */
#ifndef WORSTCASE_PLUGIN_H
#define WORSTCASE_PLUGIN_H

#include <math.h>
#include <stdint.h>

#include <worstcase/arithmetic.h>

#ifdef __cplusplus
extern "C" {
#endif

#define WC_ABI_VERSION 2

/* What an objective returns for an input that is not a fair one. */
#define WC_REJECTED (-HUGE_VAL)

/* The number of candidates in a call of wc_objective.evaluate_lanes. */
#define WC_LANES 8

/* In bytes, of every array of doubles or floats that an evaluation is handed. */
#define WC_ALIGNMENT 64

enum { WC_SCALAR, WC_VECTOR, WC_MATRIX };

/* Flags of an input. */
enum {
  WC_COMPLEX = 1 << 0, /* Each entry is a real part and then an imaginary part. */
  WC_SYMMETRIC = 1 << 1,
  WC_HERMITIAN = 1 << 2,
  WC_POSITIVE_DEFINITE = 1 << 3,
  WC_INCREASING = 1 << 4,
  WC_INTEGER = 1 << 5,
  WC_BANDED = 1 << 6,    /* lower_band and upper_band are set. */
  WC_RANGE = 1 << 7,     /* lo and hi are set. */
  WC_MAGNITUDES = 1 << 8 /* smallest and largest are set. */
};

typedef struct wc_input {
  uint32_t size;
  uint32_t flags;
  const char* name;
  int32_t rank; /* WC_SCALAR, WC_VECTOR or WC_MATRIX */
  int32_t rows;
  int32_t cols;
  int32_t lower_band;
  int32_t upper_band;
  double lo;
  double hi;
  double smallest;
  double largest;
  const char* start_name; /* The default start, by name, */
  const double* start;    /* or by its entries; both may be null. */
} wc_input;

/* WC_REFUSED is no finding: the objective cannot be measured as written, and the job ends. */
enum { WC_FAILED, WC_OUT_OF_MEMORY, WC_REFUSED };

/* One evaluation. */
typedef struct wc_call {
  uint32_t size;
  /* The inputs in the order of their declaration, each in full and by columns. The address is a
   * multiple of WC_ALIGNMENT. */
  const double* entries;
  /* Keeps a named output. Null except at an input that is being reported. */
  void (*record)(struct wc_call* call, const char* name, int rank, int rows, int cols,
                 int is_complex, const double* data);
  /* Ends the evaluation as an exception would. The objective should then return. */
  void (*fail)(struct wc_call* call, int kind, const char* message);
  /* Hands over an algorithm's result, and the references that it holds. */
  void (*result)(struct wc_call* call, int rank, int rows, int cols, const wc_number* data);
} wc_call;

/* Kinds of objective. */
enum {
  /* In double only. */
  WC_PLAIN,
  /* A quantity of exact arithmetic. evaluate_in computes it in `measuring`. */
  WC_EXACT,
  /* An algorithm, run in `working`, and a measure of its result, taken in `measuring`. */
  WC_MEASURED,
  /* The same with an algorithm that runs in double only: `working` is always null. */
  WC_MEASURED_IN_DOUBLE,
  /* An algorithm alone, run in `working`, which calls `result`. The host supplies the measures. */
  WC_ALGORITHM
};

/* Instruction sets that evaluate_lanes may use. */
enum { WC_PORTABLE, WC_AVX2, WC_AVX512 };

typedef struct wc_objective {
  uint32_t size;
  uint32_t kind;
  const char* name;
  const char* description;
  void* data;
  /* Larger is worse. NaN and +Inf are findings. */
  double (*evaluate)(void* data, wc_call* call);
  int32_t has_threshold;
  double fails_above;
  /* The relative agreement that verification demands; 0 stands for 1%. */
  double tolerance;
  /* For all kinds but WC_PLAIN. `entries` mirrors call->entries, and a null arithmetic is double.
   * The caller owns the result's reference. */
  wc_number (*evaluate_in)(void* data, wc_call* call, const wc_number* entries,
                           wc_arithmetic* working, wc_arithmetic* measuring);
  /* Optional: the same bits as evaluate for WC_LANES candidates, with entry i of candidate k at
   * entries[i * WC_LANES + k]. Returns 0 to have them evaluated one by one instead. */
  int (*evaluate_lanes)(void* data, const double* entries, double* values, int instruction_set);
  /* Optional: evaluate_in with the machine's float as the working arithmetic. `floats` mirrors
   * call->entries. Without it, single precision is simulated. */
  wc_number (*evaluate_single)(void* data, wc_call* call, const float* floats,
                               const wc_number* entries, wc_arithmetic* measuring);
  /* Not zero if the code is known not to choose its method by a number of digits that is fixed
   * when it is compiled. */
  int32_t ignores_digits;
} wc_objective;

/* What a target declares itself to. After a bad --set, the parameter functions return the default
 * and the host reports the error. */
typedef struct wc_host {
  uint32_t size;
  double unit_roundoff; /* Of the working precision. */
  void (*describe)(struct wc_host* host, const char* description);
  int64_t (*integer_parameter)(struct wc_host* host, const char* name, int64_t fallback, int64_t lo,
                               int64_t hi);
  double (*real_parameter)(struct wc_host* host, const char* name, double fallback, double lo,
                           double hi);
  /* `choices` ends with a null, or is null for any text. The result lives as long as the target. */
  const char* (*text_parameter)(struct wc_host* host, const char* name, const char* fallback,
                                const char* const* choices);
  void (*input)(struct wc_host* host, const wc_input* input);
  void (*objective)(struct wc_host* host, const wc_objective* objective);
  /* Refuses the parameters, with the reason. */
  void (*fail)(struct wc_host* host, const char* message);
  /* Has release(data) called when the target is no longer needed. */
  void (*on_release)(struct wc_host* host, void (*release)(void* data), void* data);
  /* The objective that the user asked for; empty for the default. */
  const char* chosen_objective;
} wc_host;

typedef struct wc_target {
  const char* name;
  void (*define)(wc_host* host);
} wc_target;

typedef struct wc_plugin {
  uint32_t abi_version; /* WC_ABI_VERSION. A host refuses one newer than its own. */
  uint32_t target_count;
  const wc_target* targets;
  const char* compiler; /* For the report; may be null. */
} wc_plugin;

__attribute__((visibility("default"))) const wc_plugin* worstcase_plugin(void);

#ifdef __cplusplus
}
#endif

#endif
