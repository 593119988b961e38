#include "profile_options.hpp"

#include <fmt/format.h>

#include <worstcase/error.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/numerics/low_precision.hpp>

#include "overwriting.hpp"

namespace worstcase::cli {

std::vector<Option> with_profile_options(std::vector<Option> before) {
  before.insert(before.end(),
                {{"--a", "A", "An error of zero counts as A times the unit roundoff (0.05)"},
                 {"--no-transform", "", "Leave tiny values as they are, as suits times"},
                 {"--svg", "FILE", "Write the profile as a figure"},
                 {"--html", "FILE", "Write a page, with a slider for a"},
                 out_option()});
  return before;
}

std::optional<Transformation> transformation_of(const Arguments& arguments, Precision precision) {
  const std::optional<std::string> a = arguments.get("--a");
  if (arguments.has("--no-transform")) {
    if (a) throw InputError("--a sets the transformation that --no-transform turns off");
    return std::nullopt;
  }
  Transformation transformation{format_of(precision).unit_roundoff()};
  if (a) transformation.a_over_u = parse_real("--a", *a);
  // The lower limit catches an a that was given as an error rather than as a multiple of u.
  if (transformation.a_over_u < 1e-12 || transformation.a_over_u > 1) {
    throw InputError(fmt::format(
        "--a is {}, but must be from 1e-12 to 1: it is a multiple of the unit roundoff", *a));
  }
  return transformation;
}

ProfileFiles::ProfileFiles(const Arguments& arguments, const std::string& input)
    : json_(arguments.get("--out")), svg_(arguments.get("--svg")), page_(arguments.get("--html")) {
  const std::string name = lower_case(json_.value_or(""));
  if (name.ends_with(".svg") && !svg_) std::swap(json_, svg_);
  if (name.ends_with(".html") && !page_) std::swap(json_, page_);
  std::vector<std::string> taken;
  for (const std::optional<std::string>& file : {json_, svg_, page_}) {
    if (!file) continue;
    if (std::count(taken.begin(), taken.end(), *file) > 0) {
      throw InputError(fmt::format("two forms cannot both be written to {}", *file));
    }
    taken.push_back(*file);
    require_other_file(*file, input);
    [[maybe_unused]] const Destination checked(file);
  }
}

void ProfileFiles::deliver(const Form& json, const Form& svg, const Form& page,
                           std::string text) const {
  if (json_ == "-" || svg_ == "-" || page_ == "-") text.clear();
  for (const auto& [file, form] : {std::pair(json_, json), {svg_, svg}, {page_, page}}) {
    if (file) Destination(file).deliver(form(), std::exchange(text, ""));
  }
  print(text);
}

}  // namespace worstcase::cli
