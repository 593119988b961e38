#include "progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <ctime>

#include <worstcase/reports/text.hpp>

#include "output.hpp"

namespace worstcase::cli {
namespace {

std::atomic<bool> interrupt_flag = false;
std::atomic<std::time_t> interrupted_at = 0;

void on_interrupt(int /*signal*/) {
  // `timeout` and batch systems send the signal twice in a row, which is not a second request.
  const std::time_t time = std::time(nullptr);
  if (!interrupt_flag.exchange(true)) interrupted_at = time;
  if (time - interrupted_at > 1) ::_exit(interrupted);
}

std::string in_words(const Progress& progress) {
  const double rate = static_cast<double>(progress.evaluations) / progress.seconds;
  std::string text = fmt::format("{} evaluations, {}/s, best {}", grouped(progress.evaluations),
                                 grouped(static_cast<std::int64_t>(rate)),
                                 progress.best ? brief(*progress.best) : "none yet");
  if (progress.findings > 0) {
    text += fmt::format(", {} finding{}", progress.findings, progress.findings == 1 ? "" : "s");
  }
  if (progress.seconds_left) text += fmt::format(", {:.0f} s left", *progress.seconds_left);
  return text;
}

}  // namespace

ProgressLine::ProgressLine() {
  const char* kind = std::getenv("TERM");
  terminal_ = ::isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void ProgressLine::show(const Progress& progress) {
  if (terminal_) {
    winsize size{};
    ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    const std::size_t width = size.ws_col > 0 ? size.ws_col - 1 : 79;
    std::fputs(fmt::format("\r{}\x1b[K", in_words(progress).substr(0, width)).c_str(), stderr);
    shown_ = true;
  } else if (progress.seconds >= next_log_seconds_) {
    warn(fmt::format("after {:.0f} s: {}", progress.seconds, in_words(progress)));
    next_log_seconds_ = progress.seconds + std::min(progress.seconds, 300.0);
  }
}

void ProgressLine::clear() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
  shown_ = false;
}

const std::atomic<bool>& catch_interrupts() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
  return interrupt_flag;
}

}  // namespace worstcase::cli
