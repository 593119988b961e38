#include "studies/input_box.hpp"

#include <fmt/format.h>

#include <numeric>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>

namespace worstcase {
namespace {

/// "LO:HI", also with a comma or in brackets, or one number.
Interval parse_side(const std::string& label, std::string_view text) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  const std::size_t separator = text.find_first_of(":,");
  const double lo = parse_real(label, text.substr(0, separator));
  if (separator == std::string::npos) return lo;
  text.remove_prefix(separator + 1);
  const double hi = parse_real(label, text);
  if (lo > hi) throw InputError(fmt::format("{} has its lower end above its upper end", label));
  return {lo, hi};
}

/// The variables behind an entry such as "2,3" of an input.
std::vector<int> entry_variables(const std::string& label, const Layout& layout, const Block& block,
                                 std::string_view index) {
  const std::size_t comma = index.find(',');
  if (comma == std::string::npos && block.cols > 1) {
    throw InputError(fmt::format("{} needs a row and a column, as in A(1,2)", label));
  }
  const auto counted = [&](std::string_view text, int most) {
    return static_cast<int>(parse_count("an index of " + label, text, 1, most)) - 1;
  };
  const int i = counted(index.substr(0, comma), block.rows);
  const int j = comma == std::string::npos ? 0 : counted(index.substr(comma + 1), block.cols);
  if (layout.variable(block, i, j) < 0 || (block.hermitian && i > j)) {
    throw InputError(fmt::format("{} names an entry that the input's structure fixes", label));
  }
  std::vector<int> variables;
  for (int part = 0; part < block.parts(); ++part) {
    const int variable = layout.variable(block, i, j, part);
    if (variable >= 0) variables.push_back(variable);
  }
  return variables;
}

/// The variables that "A", "A(1,2)" or, for all of them, "" names.
std::vector<int> named_variables(const std::string& label, const Description& target,
                                 const Layout& layout, std::string_view name) {
  std::vector<int> variables(layout.size());
  std::iota(variables.begin(), variables.end(), 0);
  if (name.empty()) return variables;
  const std::size_t open = name.find_first_of("([");
  std::vector<std::string> names;
  for (const InputInfo& input : target.inputs) {
    const Block& block = layout.blocks()[names.size()];
    if (input.name == name) {
      return {variables.begin() + block.first, variables.begin() + block.first + block.size};
    }
    if (input.name == name.substr(0, open) && (name.ends_with(')') || name.ends_with(']'))) {
      return entry_variables(label, layout, block, name.substr(open + 1, name.size() - open - 2));
    }
    names.push_back(input.name);
  }
  throw InputError(fmt::format("{}: {}", label, unknown_name("input", name, names)));
}

/// The side, drawn in to numbers that an entry can be, once it is known to be within the range.
Interval admitted(const std::string& label, const Block& block, Precision precision,
                  Interval side) {
  if (block.integer) side = {std::ceil(side.lo), std::floor(side.hi)};
  Interval rounded(round_to(precision, side.lo), round_to(precision, side.hi));
  if (rounded.lo < side.lo) rounded.lo = next_in(precision, rounded.lo, true);
  if (rounded.hi > side.hi) rounded.hi = next_in(precision, rounded.hi, false);
  if (rounded.is_empty()) {
    throw InputError(fmt::format("{} holds no {} of {} precision", label,
                                 block.integer ? "integer" : "number", format_of(precision).name));
  }
  if (!Interval(block.lo, block.hi).contains(rounded)) {
    throw InputError(fmt::format("{} reaches beyond the input's own range, [{}, {}]", label,
                                 block.lo, block.hi));
  }
  return rounded;
}

}  // namespace

Box input_box(const Description& target, const std::vector<std::string>& sides) {
  const Layout layout = layout_of(target);
  Box box;
  for (const Block& block : layout.blocks())
    box.resize(box.size() + block.size, {block.lo, block.hi});
  for (std::string text : sides) {
    const std::string label = "--box " + text;
    std::erase(text, ' ');
    const std::size_t equals = text.rfind('=');
    const bool named = equals != std::string::npos;
    const Interval side = parse_side(label, named ? text.substr(equals + 1) : text);
    for (const int k : named_variables(label, target, layout, text.substr(0, named ? equals : 0))) {
      box[k] = admitted(label, layout.block_of(k), target.precision, side);
    }
  }
  return box;
}

std::vector<std::pair<double, double>> ranges_around(const Box& box, const Layout& layout) {
  std::vector<std::pair<double, double>> ranges;
  for (const Block& block : layout.blocks()) {
    const auto first = box.begin() + block.first;
    const Interval all = std::accumulate(first, first + block.size, Interval::none(), hull);
    ranges.emplace_back(all.lo, all.hi);
  }
  return ranges;
}

Corners corners_of(const Description& target, const Box& box) {
  const Layout layout = layout_of(target);
  std::vector<double> lower;
  std::vector<double> upper;
  for (const auto [variable, sign] : layout.sources()) {
    const Interval side = variable < 0 ? Interval() : box[variable] * sign;
    lower.push_back(side.lo);
    upper.push_back(side.hi);
  }
  return {arrays_of(target, lower), arrays_of(target, upper)};
}

bool box_contains(const Box& box, std::span<const double> x) {
  return std::equal(box.begin(), box.end(), x.begin(),
                    [](Interval side, double value) { return side.contains(value); });
}

}  // namespace worstcase
