// Workers of a program that has threads of its own.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <sched.h>

#include <atomic>
#include <future>
#include <thread>

#include <worstcase/error.hpp>

#include "isolation/worker.hpp"

namespace worstcase {
namespace {

Reply evaluate(const std::function<std::string()>& routine, double timeout_seconds) {
  return run_isolated({}, {.timeout_seconds = timeout_seconds}, [&](WorkerContext& context) {
    context.watch().begin(Activity::evaluating);
    return routine();
  });
}

/// Keeps a second thread alive.
class OtherThread {
 public:
  ~OtherThread() { done_.set_value(); }

 private:
  std::promise<void> done_;
  std::jthread thread_{[done = done_.get_future()] { done.wait(); }};
};

thread_local int setting = 0;

TEST(Threads, OpenMpWorksInAWorkerAfterTheCallerHasUsedItAndThreadLocalStateStays) {
  void* const library = ::dlopen("libgomp.so.1", RTLD_NOW);
  if (library == nullptr) GTEST_SKIP() << "libgomp is not installed";
  // What GCC makes of `#pragma omp parallel num_threads(3)`.
  const auto parallel = reinterpret_cast<void (*)(void (*)(void*), void*, unsigned, unsigned)>(
      ::dlsym(library, "GOMP_parallel"));
  const auto routine = [&] {
    std::atomic<int> count = setting;
    parallel([](void* data) { ++*static_cast<std::atomic<int>*>(data); }, &count, 3, 0);
    return std::to_string(count);
  };
  // The pool ends with this thread, and so is not there for the other tests.
  std::jthread([&] {
    setting = 10;
    EXPECT_EQ(routine(), "13");
    EXPECT_EQ(evaluate(routine, 60).bytes, "13");
    EXPECT_EQ(routine(), "13");
  }).join();
}

TEST(Threads, WaitingForAThreadThatTheWorkerLacksIsAnErrorAndNoHang) {
  const OtherThread other;
  const std::function<void()> waits[] = {
      [] {
        std::promise<void> answer;
        answer.get_future().wait();
      },
      [] { std::this_thread::sleep_for(std::chrono::milliseconds(1)); }, std::this_thread::yield};
  for (const auto& wait : waits) {
    const auto routine = [&]() -> std::string {
      for (;;) wait();
    };
    EXPECT_THROW(evaluate(routine, 0.05), JobError);
  }
}

TEST(Threads, YieldingIsNoHangOnABusyProcessorWhereItGetsNextToNoTime) {
  std::jthread([] {
    // The rival and the worker inherit this thread's one processor.
    cpu_set_t one{};
    CPU_SET(::sched_getcpu(), &one);
    ASSERT_EQ(::sched_setaffinity(0, sizeof one, &one), 0);
    const std::jthread rival([](const std::stop_token& stop) {
      while (!stop.stop_requested()) continue;
    });
    const auto routine = []() -> std::string {
      for (;;) std::this_thread::yield();
    };
    EXPECT_THROW(evaluate(routine, 0.05), JobError);
  }).join();
}

TEST(Threads, AnEndlessLoopIsAHangBesideOtherThreadsToo) {
  const OtherThread other;
  const auto routine = []() -> std::string {
    for (std::atomic<unsigned> count = 0;;) ++count;
  };
  EXPECT_EQ(evaluate(routine, 0.05).failure.value().kind, FindingKind::hang);
}

}  // namespace
}  // namespace worstcase
