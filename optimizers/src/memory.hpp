// An optimizer's state in an episode's memory, which is a list of doubles. Integers and flags
// convert exactly.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace worstcase {

/// Appends numbers, flags and vectors to a memory.
class MemoryWriter {
 public:
  explicit MemoryWriter(std::vector<double>& memory) : memory_(memory) {}

  template <class... Values>
  void operator()(const Values&... values) {
    (write(values), ...);
  }

 private:
  template <class Value>
  void write(const Value& value) {
    memory_.push_back(static_cast<double>(value));
  }
  void write(const std::vector<double>& values) {
    memory_.insert(memory_.end(), values.begin(), values.end());
  }

  std::vector<double>& memory_;
};

/// Reads them back in the same order. A vector must have its size already.
class MemoryReader {
 public:
  explicit MemoryReader(std::span<const double> memory) : rest_(memory) {}

  template <class... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }

 private:
  template <class Value>
  void read(Value& value) {
    value = static_cast<Value>(rest_.front());
    rest_ = rest_.subspan(1);
  }
  void read(std::vector<double>& values) {
    std::copy_n(rest_.begin(), values.size(), values.begin());
    rest_ = rest_.subspan(values.size());
  }

  std::span<const double> rest_;
};

}  // namespace worstcase
