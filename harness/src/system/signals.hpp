// The signals with which a worker or its program starts, and those by which it ends.
#pragma once

namespace worstcase {

/// From now on, SIGINT and SIGTERM are counted and not acted on.
void count_ending_signals();
int ending_signals_received();

/// In a child, before exec: gives it the default actions, whatever ours are.
void restore_signals();

/// After a program has ended with this status of `waitpid`, waits a moment for a SIGINT or SIGTERM
/// that was sent to its whole job, unless this worker has had more than `signals_before` already.
void await_job_signal(int status, int signals_before);

/// Ends this process as the program ended.
[[noreturn]] void end_like(int status);

}  // namespace worstcase
