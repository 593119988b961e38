/* A plugin in plain C: the error of recursive summation, in units of u times the sum of |x_i|.
 *   cc -O2 -shared -fPIC recursive_sum.c $(pkg-config --cflags worstcase) -o recursive_sum.so
 *   worstcase hunt recursive-sum --plugin ./recursive_sum.so */
#include <float.h>
#include <stdlib.h>

#include <worstcase/plugin.h>

static double error(void* data, wc_call* call) {
  const int n = *(const int*)data;
  const double* x = call->entries;
  double sum = 0;
  double lost = 0;
  double size = 0;
  for (int i = 0; i < n; ++i) {
    /* Knuth's TwoSum gives the rounding error of each addition exactly. */
    const double next = sum + x[i];
    const double taken = next - sum;
    lost += (sum - (next - taken)) + (x[i] - taken);
    sum = next;
    size += fabs(x[i]);
  }
  if (size == 0) return WC_REJECTED;
  if (call->record) call->record(call, "sum", WC_SCALAR, 1, 1, 0, &sum);
  return fabs(lost) / size / (DBL_EPSILON / 2);
}

static void define(wc_host* host) {
  int* n = malloc(sizeof *n);
  if (!n) {
    host->fail(host, "out of memory");
    return;
  }
  host->on_release(host, free, n);
  host->describe(host, "Recursive summation, whose error is at most n - 1 in these units");
  *n = (int)host->integer_parameter(host, "n", 4, 1, 100000);
  host->input(
      host,
      &(wc_input){.size = sizeof(wc_input), .name = "x", .rank = WC_VECTOR, .rows = *n, .cols = 1});
  host->objective(
      host,
      &(wc_objective){.size = sizeof(wc_objective), .name = "error", .data = n, .evaluate = error});
}

const wc_plugin* worstcase_plugin(void) {
  static const wc_target target = {"recursive-sum", define};
  static const wc_plugin plugin = {WC_ABI_VERSION, 1, &target, __VERSION__};
  return &plugin;
}
