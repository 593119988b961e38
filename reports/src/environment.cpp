#include <worstcase/reports/environment.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace worstcase {
namespace {

constexpr std::string_view file_prefix = "file ";
constexpr std::string_view separator = "  ";

std::string hash_in(const std::string& value) {
  return value.substr(0, value.find(separator));
}

std::string path_in(const std::string& value) {
  const std::size_t at = value.find(separator);
  return at == std::string::npos ? "" : value.substr(at + separator.size());
}

}  // namespace

std::string value_in(const NamedTexts& texts, const std::string& name) {
  const auto found =
      std::find_if(texts.begin(), texts.end(), [&](const auto& one) { return one.first == name; });
  return found != texts.end() ? found->second : "";
}

std::pair<std::string, std::string> file_entry(const std::string& name, const std::string& path,
                                               const std::string& hash) {
  return {fmt::format("{}{}", file_prefix, name), fmt::format("{}{}{}", hash, separator, path)};
}

NamedTexts file_paths(const NamedTexts& environment) {
  NamedTexts paths;
  for (const auto& [name, value] : environment) {
    if (name.starts_with(file_prefix))
      paths.emplace_back(name.substr(file_prefix.size()), path_in(value));
  }
  return paths;
}

NamedTexts code_hashes(const NamedTexts& environment) {
  NamedTexts hashes;
  for (const auto& [name, value] : environment) {
    if (name == "plugin_hash") hashes.emplace_back(name, value);
    if (name.starts_with(file_prefix))
      hashes.emplace_back(name.substr(file_prefix.size()), hash_in(value));
  }
  std::sort(hashes.begin(), hashes.end());
  return hashes;
}

std::vector<std::string> environment_changes(const NamedTexts& before, const NamedTexts& after) {
  std::vector<std::string> changes;
  for (const auto& [name, old_value] : before) {
    for (const auto& [same_name, value] : after) {
      if (name != same_name || value == old_value) continue;
      if (!name.starts_with(file_prefix)) {
        changes.push_back(fmt::format("{} changed from {} to {}", name, old_value, value));
      } else if (hash_in(value) != hash_in(old_value)) {
        changes.push_back(fmt::format("{} changed from {} to {} ({})",
                                      name.substr(file_prefix.size()), hash_in(old_value),
                                      hash_in(value), path_in(value)));
      }
    }
  }
  return changes;
}

}  // namespace worstcase
