// The inside of a worker process, and the messages that it exchanges with its supervisor.
#pragma once

#include <cstdint>
#include <string>

#include "isolation/worker.hpp"

namespace worstcase {

/// How often the supervisor checks a worker's limits.
inline constexpr int check_milliseconds = 10;

enum class Message : std::uint64_t { request, note, answer, input_error, job_error };

/// What precedes the bytes of each message.
struct Envelope {
  Message kind;
  std::uint64_t size;
};

/// Returns false if the other end has gone.
bool send_message(const Descriptor& socket, Message kind, const std::string& bytes);

/// Turns a freshly forked process into a worker, and serves requests until it is killed.
[[noreturn]] void serve(int supervisor, const Descriptor& socket, const Descriptor& printed,
                        const TargetSpec& spec, Watch& watch, const Worker::Handler& handler);

}  // namespace worstcase
