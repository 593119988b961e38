// The CPU time of this process, which other work on the machine disturbs less than wall time.
#pragma once

#include <ctime>

namespace worstcase {

class Stopwatch {
 public:
  /// Since it was made.
  double seconds() const { return static_cast<double>(std::clock() - began_) / CLOCKS_PER_SEC; }

 private:
  std::clock_t began_ = std::clock();
};

template <class Work>
double cpu_seconds(const Work& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.seconds();
}

}  // namespace worstcase
