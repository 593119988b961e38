#include <worstcase/formats/files.hpp>

#include "profile_options.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

int run(const Arguments& arguments) {
  const std::string file = *arguments.get("CSV");
  const auto transformation =
      transformation_of(arguments, hunt_options(arguments).target.precision);
  const Measures measures = parse_measures(read_file(file), file);
  const ProfileFiles files(arguments, file);
  const Profile profile = profile_of(measures, transformation);
  const std::string title = std::filesystem::path(file).filename().string();
  files.deliver([&] { return profile_json(measures, profile); },
                [&] { return profile_svg(measures, profile); },
                [&] { return profile_page(measures, profile, title); },
                profile_text(measures, profile));
  return success;
}

const Declare command(
    {"profile",
     "Compare algorithms by a performance profile of their errors or times",
     with_profile_options(
         {{"CSV", "", "A row per problem and a column per algorithm, with a header", false, true},
          {"--precision", "P", "Of the errors: double, single, half or bfloat16"}}),
     {"worstcase profile errors.csv --html profile.html",
      "worstcase profile times.csv --no-transform --svg times.svg"},
     run});

}  // namespace
}  // namespace worstcase::cli
