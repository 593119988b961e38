// How a measure tells the host that an objective cannot be judged as it is written.
#pragma once

#include <stdexcept>

namespace worstcase::detail {

/// Unlike any other exception from a target, it is no finding: the job ends with the message.
class Refusal : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace worstcase::detail
