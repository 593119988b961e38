// A hill climb over batches of mutants, which learns which moves and which step sizes pay.
#include <algorithm>
#include <array>
#include <cmath>

#include <worstcase/numerics/low_precision.hpp>

#include "members/steps.hpp"
#include "mutation/moves.hpp"
#include "optimizer.hpp"

namespace worstcase {
namespace {

/// Draws moves in proportion to their weights and their recent gains.
class Repertoire {
 public:
  explicit Repertoire(const Layout& layout) {
    const auto is_matrix = [](const Block& block) { return block.rows > 1 && block.cols > 1; };
    const bool has_matrix = std::any_of(layout.blocks().begin(), layout.blocks().end(), is_matrix);
    for (const Move& move : moves()) {
      if (has_matrix || !move.needs_matrix) records_.push_back({&move});
    }
    reweigh();
  }

  struct Record {
    const Move* move;
    double tries = 0;
    double gains = 0;
    int order = 2;  ///< A step of 2^-order last paid.
  };

  Record& draw(Random& random) { return records_[wheel_[random.below(wheel_size)]]; }

  /// Half of the wheel follows the weights alone, so that no move is ever forgotten.
  void reweigh() {
    const auto rate = [](const Record& r) { return r.move->weight * r.gains / (r.tries + 8); };
    double weights = 0;
    double rates = 0;
    for (const Record& record : records_) {
      weights += record.move->weight;
      rates += rate(record);
    }
    double share = 0;
    int slot = 0;
    for (std::size_t k = 0; k < records_.size(); ++k) {
      Record& record = records_[k];
      const double usual = record.move->weight / weights;
      share += rates > 1e-30 ? (usual + rate(record) / rates) / 2 : usual;
      while (slot < wheel_size && slot + 0.5 < share * wheel_size) wheel_[slot++] = k;
      record.tries *= 0.9;
      record.gains = record.gains > 1e-30 ? record.gains * 0.9 : 0;
    }
  }

 private:
  static constexpr int wheel_size = 256;
  std::vector<Record> records_;
  std::array<std::uint8_t, wheel_size> wheel_{};
};

class Climb {
 public:
  explicit Climb(const Run& run)
      : run_(run),
        layout_(run.evaluator.layout()),
        digits_(format_of(layout_.precision()).digits),
        repertoire_(layout_),
        parent_(run.start.begin(), run.start.end()),
        child_(parent_),
        merged_(parent_),
        ancestors_{parent_, parent_, parent_},
        lanes_(parent_.size() * batch_width),
        value_(run.evaluator(parent_)) {
    for (const Block& block : layout_.blocks()) ranges_.emplace_back(block);
    sizes_.resize(ranges_.size());
    measure_parent();
  }

  Outcome search() {
    const std::int64_t patience = 250 + 12LL * layout_.size();
    double mark = value_;
    std::int64_t last_gain = 0;
    Outcome outcome;
    while (!run_.evaluator.done()) {
      breed();
      run_.evaluator.batch(lanes_.data(), batch_width, values_.data());
      select();
      if (++outcome.iterations % 32 == 0) repertoire_.reweigh();
      if (relative_gain(mark, value_) > run_.tuning.tol) {
        mark = value_;
        last_gain = outcome.iterations;
      } else if (outcome.iterations - last_gain > patience + last_gain / 2) {
        return {.iterations = outcome.iterations, .converged = true, .point = parent_};
      }
    }
    return outcome;
  }

 private:
  struct Trial {
    Repertoire::Record* record = nullptr;
    int order = 0;
  };

  void measure_parent() {
    for (std::size_t b = 0; b < sizes_.size(); ++b) {
      const Block& block = layout_.blocks()[b];
      const double size = largest_magnitude(std::span(parent_).subspan(block.first, block.size));
      sizes_[b] = size > 0 ? size : ranges_[b].unit();
    }
  }

  Trial apply_move(int lane) {
    Random& random = run_.random;
    Repertoire::Record& record = repertoire_.draw(random);
    int variable = random.below(layout_.size());
    if (sizes_.size() > 1 && random.chance(0.3)) {
      // A scalar beside a large matrix gets its turn too.
      const Block& any = layout_.blocks()[random.below(static_cast<int>(sizes_.size()))];
      variable = any.first + random.below(any.size);
    }
    const Block& block = layout_.block_of(variable);
    if (record.move->needs_matrix && (block.rows == 1 || block.cols == 1)) return apply_move(lane);
    const int kind = random.below(8);
    const int order = kind < 5 ? std::clamp(record.order + random.below(6) - 3, 0, digits_ - 1)
                               : random.below(kind < 7 ? 8 : digits_);
    const std::size_t b = &block - layout_.blocks().data();
    const double step = 1 / static_cast<double>(std::int64_t{1} << order);
    record.move->apply({layout_, block, ranges_[b], random, &lanes_[lane], variable, digits_,
                        sizes_[b], step, ancestors_[random.below(std::ssize(ancestors_))].data()});
    return {&record, order};
  }

  void breed() {
    for (std::size_t i = 0; i < parent_.size(); ++i) {
      broadcast(parent_[i], &lanes_[i * batch_width]);
    }
    for (int k = 0; k < batch_width; ++k) {
      if (k == 0 && has_merged_) {
        for (std::size_t i = 0; i < parent_.size(); ++i) lanes_[i * batch_width] = merged_[i];
        trials_[k] = {};
        continue;
      }
      trials_[k] = apply_move(k);
      // Some gains take two or three changes at once.
      for (int extra = batch_width - 2; extra <= k; ++extra) apply_move(k);
    }
  }

  /// Credits the moves that gained. If several did, the next batch tries their changes together.
  void learn(int winner) {
    has_merged_ = false;
    for (int k = 0; k < batch_width; ++k) {
      Repertoire::Record* const record = trials_[k].record;
      if (record != nullptr) ++record->tries;
      if (values_[k] <= value_) continue;
      if (record != nullptr) {
        record->gains += std::sqrt(relative_gain(value_, values_[k]));
        if (record->move->uses_step) record->order = trials_[k].order;
      }
      if (k == winner) continue;
      if (!has_merged_) copy_lane(winner, merged_);
      has_merged_ = true;
      for (std::size_t i = 0; i < parent_.size(); ++i) {
        if (merged_[i] == parent_[i]) merged_[i] = lanes_[i * batch_width + k];
      }
    }
  }

  /// An equal value is taken too, so that the climb drifts across plateaus and rejected regions.
  void select() {
    const int winner =
        static_cast<int>(std::max_element(values_.begin(), values_.end()) - values_.begin());
    learn(winner);
    if (values_[winner] < value_) return;
    copy_lane(winner, child_);
    if (!layout_.project(child_)) return;
    if (values_[winner] > value_) {
      // The ancestors lie about 1, 8 and 64 gains back.
      for (std::size_t k = 0; k < ancestors_.size(); ++k) {
        if (gains_ % (1 << 3 * k) == 0) ancestors_[k] = parent_;
      }
      ++gains_;
    }
    parent_.swap(child_);
    value_ = values_[winner];
    measure_parent();
  }

  void copy_lane(int lane, std::vector<double>& to) const {
    for (std::size_t i = 0; i < to.size(); ++i) to[i] = lanes_[i * batch_width + lane];
  }

  const Run& run_;
  const Layout& layout_;
  int digits_;
  Repertoire repertoire_;
  std::vector<Range> ranges_;
  std::vector<double> sizes_;
  std::vector<double> parent_;
  std::vector<double> child_;
  std::vector<double> merged_;
  std::array<std::vector<double>, 3> ancestors_;
  std::vector<double> lanes_;
  std::array<double, batch_width> values_{};
  std::array<Trial, batch_width> trials_{};
  double value_;
  std::int64_t gains_ = 0;
  bool has_merged_ = false;
};

}  // namespace

Outcome mutate(const Run& run) {
  return Climb(run).search();
}

}  // namespace worstcase
