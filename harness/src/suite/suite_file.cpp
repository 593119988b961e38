// Reads a suite file. The one place that knows toml++.
#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <set>

#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/settings.hpp>
#include <worstcase/harness/suite.hpp>

namespace worstcase {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_suite_bytes = 1 << 20;
constexpr std::size_t most_hunts = 10'000;
constexpr std::size_t most_name_bytes = 200;
constexpr int most_key_parts = 64;

std::string key_of(const Setting& setting) {
  std::string key(setting.name.substr(2));
  std::replace(key.begin(), key.end(), '-', '_');
  return key;
}

const Setting& setting_for(std::string_view key) {
  std::vector<std::string> keys{"name",  "target", "sweep",    "tolerance",
                                "floor", "keep",   "published"};
  for (const Setting& setting : hunt_settings()) {
    keys.push_back(key_of(setting));
    if (keys.back() == key) return setting;
  }
  throw InputError(unknown_name("key", key, keys));
}

/// A value as the command line would give it.
std::string text_of(const toml::node& node, std::string_view key) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return fmt::to_string(whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::to_string(real->get());
  if (const auto* truth = node.as_boolean()) return fmt::to_string(truth->get());
  throw InputError(fmt::format("{} must be a string, a number, true or false", key));
}

const toml::table& table_of(const toml::node& node, std::string_view key, std::string_view like) {
  if (const toml::table* table = node.as_table()) return *table;
  throw InputError(fmt::format("{} must be a table, as in {}", key, like));
}

/// A list of numbers, or of rows of numbers, as `--start` takes it.
std::string numbers_of(const toml::array& list) {
  std::string text;
  for (const toml::node& item : list) {
    if (!item.is_number() && !item.is_array()) {
      throw InputError("a start's list must hold numbers, or rows of numbers");
    }
    if (!text.empty()) text += item.is_array() ? "; " : ", ";
    text += item.is_array() ? numbers_of(*item.as_array()) : text_of(item, "start");
  }
  return text;
}

/// toml++ limits the nesting of values, but recurses as deep as a dotted key goes.
void refuse_deep_keys(std::string_view text, const std::string& source) {
  std::size_t line = 1;
  int dots = 0;
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n') ++line;
    if (c == '\n' || (quote == 0 && (c == ',' || c == '='))) dots = 0;
    if (quote == '"' && c == '\\' && text.substr(i + 1, 1) != "\n") ++i;
    if (c == '\n' || (c == quote && c != '#')) {
      quote = 0;
    } else if (quote == 0 && (c == '"' || c == '\'' || c == '#')) {
      quote = c;
    } else if (quote == 0 && c == '.' && ++dots == most_key_parts) {
      refuse_at(source, line, fmt::format("a key has more than {} parts", most_key_parts));
    }
  }
}

class SuiteReader {
 public:
  explicit SuiteReader(const fs::path& file) : folder_(file.parent_path()), suite_{file} {}

  Suite read(std::span<const std::string> patterns) && {
    const std::string source = suite_.file.string();
    const std::string text = decode_text(read_file(suite_.file, most_suite_bytes), source);
    refuse_deep_keys(text, source);
    try {
      read_document(toml::parse(text));
    } catch (const toml::parse_error& error) {
      refuse_at(source, error.source().begin.line, error.description());
    } catch (const InputError& error) {
      refuse_at(source, line_, error.what());
    }
    if (suite_.hunts.empty()) refuse_at(source, 0, "there is no [[hunt]] in it");
    if (!patterns.empty()) choose(patterns);
    suite_.fingerprint = digest(fmt::format("{}\n{}", text, fmt::join(patterns, "\n")));
    return std::move(suite_);
  }

 private:
  void read_document(const toml::table& document) {
    const std::vector<std::string> known{"defaults", "hunt", "total_time"};
    for (const auto& [key, node] : document) {
      line_ = node.source().begin.line;
      if (key == "defaults") defaults_ = &table_of(node, key, "[defaults]");
      if (key == "total_time") suite_.total_seconds = parse_seconds(key, text_of(node, key));
      if (key == "hunt" && !node.is_array_of_tables()) {
        throw InputError("each hunt must begin with [[hunt]], in double brackets");
      }
      if (std::count(known.begin(), known.end(), key.str()) == 0) {
        throw InputError(unknown_name("key", key, known));
      }
    }
    if (!document.contains("hunt")) return;
    for (const toml::node& hunt : *document["hunt"].as_array()) read_hunt(*hunt.as_table());
  }

  void read_hunt(const toml::table& table) {
    SuiteHunt hunt;
    sweep_ = nullptr;
    if (defaults_ != nullptr) {
      for (const auto& [key, node] : *defaults_) {
        if (key == "set" || !table.contains(key)) apply(hunt, key, node);
      }
    }
    for (const auto& [key, node] : table) apply(hunt, key, node);
    line_ = table.source().begin.line;
    const TargetSpec& target = hunt.options.target;
    if (hunt.name.empty()) hunt.name = target.name;
    if (target.name.empty() && target.exec.empty()) throw InputError("this hunt has no target");
    if (hunt.name.empty()) throw InputError("this hunt has no name");
    check_options(hunt.options);
    for (SuiteHunt& one : swept(hunt)) add(std::move(one), hunt.name);
  }

  void apply(SuiteHunt& hunt, std::string_view key, const toml::node& node) {
    line_ = node.source().begin.line;
    if (key == "name") {
      hunt.name = text_of(node, key);
    } else if (key == "target") {
      hunt.options.target.name = text_of(node, key);
    } else if (key == "sweep") {
      sweep_ = &table_of(node, key, "sweep = { n = [4, 8] }");
    } else if (key == "tolerance") {
      hunt.tolerance = parse_real(key, text_of(node, key));
      if (hunt.tolerance < 1) throw InputError("tolerance is a factor, and must be at least 1");
    } else if (key == "floor") {
      hunt.floor = parse_real(key, text_of(node, key));
    } else if (key == "published") {
      hunt.published = parse_real(key, text_of(node, key));
    } else if (key == "keep") {
      hunt.keep = static_cast<int>(parse_count(key, text_of(node, key), 1, 100'000));
    } else {
      const Setting& setting = setting_for(key);
      hunt.has_seed = hunt.has_seed || key == "seed";
      for (const std::string& value : values_of(setting, key, node)) {
        setting.apply(hunt.options, key, value);
      }
    }
  }

  /// What the option would be given on a command line, once for each time.
  std::vector<std::string> values_of(const Setting& setting, std::string_view key,
                                     const toml::node& node) const {
    std::vector<std::string> values;
    const toml::array* list = node.as_array();
    const bool numbers = key == "start" && list != nullptr && !list->is_homogeneous<std::string>();
    if (setting.repeats && node.is_table() && key != "plugin") {
      for (const auto& [name, value] : *node.as_table()) {
        values.push_back(fmt::format("{}={}", name.str(), value_of(key, value)));
      }
    } else if (setting.repeats && list != nullptr && !numbers) {
      for (const toml::node& item : *list) values.push_back(value_of(key, item));
    } else {
      values.push_back(value_of(key, node));
    }
    return values;
  }

  std::string value_of(std::string_view key, const toml::node& node) const {
    if (key == "start" && node.is_array()) return fmt::format("[{}]", numbers_of(*node.as_array()));
    if (key == "set" && node.is_array()) {
      throw InputError("set gives a parameter one value; for several, use sweep = { n = [4, 8] }");
    }
    const std::string text = text_of(node, key);
    if (key == "plugin") return (folder_ / text).string();
    if (key == "start") return start_beside(text);
    if (key != "exec" || folder_.empty()) return text;
    return fmt::format("cd {} && {}", shell_word((fs::path(".") / folder_).string()), text);
  }

  /// A start that is a file, perhaps after "INPUT=", is relative to the suite file.
  std::string start_beside(const std::string& text) const {
    std::error_code ignored;
    const std::size_t from = fs::exists(folder_ / text, ignored) ? 0 : text.find('=') + 1;
    const std::string source = text.substr(from);
    const bool numbers = source.find_first_not_of("0123456789+-.eE,; []") == std::string::npos;
    const bool file = source.find_first_of("./") != std::string::npos ||
                      fs::is_regular_file(folder_ / source, ignored);
    return file && !numbers ? text.substr(0, from) + (folder_ / source).string() : text;
  }

  /// A hunt for each combination of the values that are swept.
  std::vector<SuiteHunt> swept(const SuiteHunt& hunt) const {
    std::vector<SuiteHunt> hunts{hunt};
    if (sweep_ == nullptr) return hunts;
    for (const auto& [parameter, node] : *sweep_) {
      const toml::array* values = node.as_array();
      if (values == nullptr || values->empty()) {
        throw InputError(fmt::format("sweep.{} must be a list of values", parameter.str()));
      }
      require_room(hunts.size() * values->size());
      for (const SuiteHunt& base : std::exchange(hunts, {})) {
        for (const toml::node& value : *values) {
          const std::string setting =
              fmt::format("{}={}", parameter.str(), text_of(value, "sweep"));
          SuiteHunt& one = hunts.emplace_back(base);
          one.name += "-" + setting;
          setting_for("set").apply(one.options, "sweep", setting);
        }
      }
    }
    return hunts;
  }

  void require_room(std::size_t more) const {
    if (suite_.hunts.size() + more <= most_hunts) return;
    throw InputError(fmt::format("a suite may have at most {} hunts", most_hunts));
  }

  void add(SuiteHunt hunt, const std::string& family) {
    require_room(1);
    if (hunt.name.size() > most_name_bytes) {
      throw InputError(fmt::format("a hunt's name may have at most {} bytes", most_name_bytes));
    }
    // Names become files, and a corpus may be checked out where case makes no difference.
    if (!names_.insert(lower_case(hunt.name)).second) {
      throw InputError(fmt::format("two hunts have the name {}", excerpt(hunt.name)));
    }
    suite_.hunts.push_back(std::move(hunt));
    families_.push_back(family);
  }

  void choose(std::span<const std::string> patterns) {
    std::vector<SuiteHunt> all = std::exchange(suite_.hunts, {});
    std::vector<std::string> names;
    std::set<std::size_t> chosen;
    for (const SuiteHunt& hunt : all) names.push_back(hunt.name);
    for (const std::string& pattern : patterns) {
      bool matched = false;
      for (std::size_t i = 0; i < all.size(); ++i) {
        const bool literal = pattern == names[i] || pattern == families_[i];
        if (!literal && ::fnmatch(pattern.c_str(), names[i].c_str(), 0) != 0) continue;
        chosen.insert(i);
        matched = true;
      }
      if (!matched) throw InputError(unknown_name("hunt", pattern, names));
    }
    for (const std::size_t i : chosen) suite_.hunts.push_back(std::move(all[i]));
  }

  fs::path folder_;
  Suite suite_;
  std::vector<std::string> families_;  ///< Each hunt's name before it was swept.
  std::set<std::string> names_;
  const toml::table* defaults_ = nullptr;
  const toml::table* sweep_ = nullptr;
  std::size_t line_ = 0;
};

}  // namespace

Suite read_suite(const fs::path& file, std::span<const std::string> patterns) {
  return SuiteReader(file).read(patterns);
}

}  // namespace worstcase
