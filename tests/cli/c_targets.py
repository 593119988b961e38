"""Builds small C libraries, and plugins whose value is that of a function `f` in them."""

import pathlib
import subprocess

from conftest import SOURCE

HEADERS = [f"-I{SOURCE}/harness/plugin/include", f"-I{SOURCE}/numerics/include"]

PLUGIN = """
#include <worstcase/plugin.h>
DECLARATIONS
static double evaluate(void* data, wc_call* call) {
  const double x = call->entries[0], y = call->entries[1];
  BODY
}
static void define(wc_host* host) {
  const wc_input v = {.size = sizeof v, .name = "v", .rank = WC_VECTOR, .rows = 2, .cols = 1};
  const wc_objective value = {.size = sizeof value, .name = "value", .evaluate = evaluate};
  host->input(host, &v);
  host->objective(host, &value);
}
const wc_plugin* worstcase_plugin(void) {
  static const wc_target target = {"t", define};
  static const wc_plugin plugin = {1, 1, &target, 0};
  return &plugin;
}
"""


def compile_c(output, text, *flags):
    pathlib.Path(output).parent.mkdir(parents=True, exist_ok=True)
    command = ["cc", "-O1", "-fno-builtin", *HEADERS, "-x", "c", "-", "-x", "none", "-o", output]
    subprocess.run([*command, *map(str, flags)], input=text, text=True, check=True)
    return pathlib.Path(output).resolve()


def library(output, text, *flags):
    return compile_c(output, text, "-shared", "-fPIC", *flags)


def c_plugin(declarations, body, *flags, output="plugin.so"):
    """The plugin of the target `t`. `body` returns its value, from the inputs x and y."""
    text = PLUGIN.replace("DECLARATIONS", declarations).replace("BODY", body)
    return library(output, text, *flags)
