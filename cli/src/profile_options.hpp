// What `profile` and `compare` share: the transformation, and the forms that they write.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <worstcase/reports/profile.hpp>

#include "output.hpp"

namespace worstcase::cli {

/// `before`, then the options for the transformation and for the files.
std::vector<Option> with_profile_options(std::vector<Option> before);

std::optional<Transformation> transformation_of(const Arguments& arguments, Precision precision);

/// Where the JSON, the figure and the page go. A name given to --out that ends in .svg or .html
/// asks for that form.
class ProfileFiles {
 public:
  using Form = std::function<std::string()>;

  /// Throws now if a file could not be written later, or is the file `input`.
  explicit ProfileFiles(const Arguments& arguments, const std::string& input = {});

  /// Makes only the forms that were asked for.
  void deliver(const Form& json, const Form& svg, const Form& page, std::string text) const;

 private:
  std::optional<std::string> json_;
  std::optional<std::string> svg_;
  std::optional<std::string> page_;
};

}  // namespace worstcase::cli
