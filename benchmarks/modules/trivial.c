/* A plugin that does next to nothing, so that a hunt on it times the harness. */
#include <worstcase/plugin.h>

static double bowl(void* data, wc_call* call) {
  (void)data;
  double sum = 0;
  for (int i = 0; i < 16; ++i) sum -= call->entries[i] * call->entries[i];
  return sum;
}

static void define(wc_host* host) {
  const wc_input x = {.size = sizeof x, .name = "x", .rank = WC_VECTOR, .rows = 16, .cols = 1};
  const wc_objective objective = {.size = sizeof objective, .name = "bowl", .evaluate = bowl};
  host->input(host, &x);
  host->objective(host, &objective);
}

const wc_plugin* worstcase_plugin(void) {
  static const wc_target target = {"trivial", define};
  static const wc_plugin plugin = {WC_ABI_VERSION, 1, &target, 0};
  return &plugin;
}
