// A running program that answers each line with a line. For workers only.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/formats/descriptor.hpp>

#include "model/watch.hpp"

namespace worstcase {

/// The program's fate is the worker's: if it crashes or exits, the worker ends in the same way,
/// and the supervisor sees what it would see of a plugin.
class Program {
 public:
  Program(std::string command, Watch& watch) : command_(std::move(command)), watch_(watch) {}

  /// Sends a line, starting the program if need be, and returns the next line that is not blank.
  /// The result lives until the next call.
  std::string_view ask(std::string_view line);

  /// Sends several lines at once, which saves waking the program for each, and returns their
  /// answers if all come promptly. Otherwise `ask` for the lines in order: a fault then has one
  /// line to blame, and what was sent is not sent again.
  std::optional<std::vector<std::string_view>> ask_together(std::span<const std::string> lines);

  /// Kills the program, so that the next question starts it afresh.
  void stop();

  /// Ends the worker, leaving word of how the program broke the protocol.
  [[noreturn]] void breach(std::string_view complaint) const;

 private:
  void start();
  std::optional<std::string_view> exchange(std::string_view line);
  void spin_for_output();
  void begin_sending(std::string_view text);
  void send_some();
  bool receive_some();
  std::size_t unread() const;
  std::optional<std::string_view> take_answer();
  void require_nothing_more(std::string_view line) const;
  void check_silence();
  [[noreturn]] void give_up();
  bool job_was_signalled() const;
  int wait_for_end();

  std::string command_;
  Watch& watch_;
  int pid_ = 0;
  /// Both ends of the program's standard input: with the reading end open here, a write to a dead
  /// program raises no SIGPIPE.
  Descriptor input_;
  Descriptor their_input_;
  Descriptor output_;
  std::string_view unsent_;
  std::string received_;
  std::size_t taken_ = 0;  ///< How much of that has been handed out.
  /// Lines that were sent together, and have yet to be asked for.
  std::deque<std::string> ahead_;
  std::int64_t answers_ = 0;  ///< From this process.
  /// Until it begins to read, the program is loading, and its time is not an evaluation's.
  bool loading_ = false;
  int idle_checks_ = 0;
  int signals_at_start_ = 0;
  bool core_to_spare_ = false;
  double load_checked_at_ = 0;
};

}  // namespace worstcase
