// matio, loaded when it is first needed. With HDF5 it brings some forty libraries, which would
// double the start-up of every command and slow the start of every worker.
#pragma once

#include <dlfcn.h>
#include <matio.h>

#include <worstcase/error.hpp>

// The build names the version that goes with the header.
#ifndef WORSTCASE_MATIO_NAME
#define WORSTCASE_MATIO_NAME "libmatio.so"
#endif

namespace worstcase {

/// Throws JobError if the library is not installed.
inline void* matio_symbol(const char* name) {
  static void* const library = ::dlopen(WORSTCASE_MATIO_NAME, RTLD_NOW | RTLD_LOCAL);
  void* const symbol = library != nullptr ? ::dlsym(library, name) : nullptr;
  if (symbol != nullptr) return symbol;
  throw JobError(".mat files need " WORSTCASE_MATIO_NAME ", which cannot be loaded");
}

}  // namespace worstcase

/// The function of matio that has this name.
#define MATIO(name) reinterpret_cast<decltype(&(name))>(::worstcase::matio_symbol(#name))
