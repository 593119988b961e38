/* A target that turns on flush-to-zero: as it is defined, like a library built with -ffast-math, or
 * in each evaluation. Its value is 1 if it finds subnormal numbers flushed, and otherwise 0. */
#include <float.h>
#include <stdint.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include <worstcase/plugin.h>

static void flush_to_zero(void) {
#ifdef __x86_64__
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#elif defined(__aarch64__)
  const uint64_t fz = UINT64_C(1) << 24;
  uint64_t fpcr = 0;
  __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
  __asm__ volatile("msr fpcr, %0" : : "r"(fpcr | fz) : "memory");
#endif
}

static double flushed(void* data, wc_call* call) {
  (void)data;
  (void)call;
  const volatile double smallest = DBL_MIN;
  const volatile double half = smallest / 2;
  return half == 0;
}

static double flushed_and_flush(void* data, wc_call* call) {
  const double found = flushed(data, call);
  flush_to_zero();
  return found;
}

static void define(wc_host* host, double (*evaluate)(void*, wc_call*)) {
  const wc_input x = {.size = sizeof x, .name = "x", .rank = WC_SCALAR, .rows = 1, .cols = 1};
  const wc_objective objective = {
      .size = sizeof objective, .name = "flushed", .evaluate = evaluate};
  host->input(host, &x);
  host->objective(host, &objective);
}

static void flushes_on_loading(wc_host* host) {
  flush_to_zero();
  define(host, flushed);
}

static void flushes_in_evaluations(wc_host* host) {
  define(host, flushed_and_flush);
}

static void never_flushes(wc_host* host) {
  define(host, flushed);
}

const wc_plugin* worstcase_plugin(void) {
  static const wc_target targets[] = {{"flushes-on-loading", flushes_on_loading},
                                      {"flushes-in-evaluations", flushes_in_evaluations},
                                      {"never-flushes", never_flushes}};
  static const wc_plugin plugin = {WC_ABI_VERSION, sizeof targets / sizeof *targets, targets,
                                   __VERSION__};
  return &plugin;
}
