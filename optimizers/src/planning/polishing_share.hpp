// How much of the portfolio's effort goes to polishing.
#pragma once

#include <worstcase/optimizers/evaluator.hpp>

namespace worstcase {

/// Values whose relative difference is less than this are taken for the same maximum.
inline constexpr double same_value = 1e-4;

/// Polishing either wins by far or is of no use, so its share follows its own results, and not the
/// rate of gain by which the other strategies are compared.
class PolishingShare {
 public:
  /// Whether an episode of polishing has come back.
  bool tried() const { return least_effort_ != 0; }
  /// The effort of the shortest episode that is of use; 0 until one has been tried.
  double least_effort() const { return least_effort_; }

  /// The effort of polishing over that of all else, given the best value of all, the best that
  /// direct search has reached from its own starts, and the effort of the search so far.
  double odds(double record, double rival, double spent) const;

  /// Whether the record that polishing last set is no higher than this value.
  bool is_reached_by(double value) const;
  /// Counts another start that has led to that record.
  void confirm();
  /// Learns from an episode of polishing that reached `value` while `record` was the best known.
  void update(double value, double record, double spent, double least_effort);
  /// Forgets a value that has turned out to be false.
  void retract(double value);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(record_, record_at_, confirmations_, least_effort_);
  }

 private:
  double record_ = no_value;  ///< The last record that polishing set.
  double record_at_ = 0;      ///< The effort spent by then.
  int confirmations_ = 0;
  double least_effort_ = 0;
};

}  // namespace worstcase
