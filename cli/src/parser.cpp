#include "parser.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include <worstcase/error.hpp>
#include <worstcase/formats/spelling.hpp>

#include "output.hpp"

namespace worstcase::cli {
namespace {

CLI::Option* declare(CLI::App& app, const Option& option) {
  const bool positional = !option.name.starts_with('-');
  if (!positional && option.value.empty()) {
    return app.add_flag(option.name)->description(option.help)->disable_flag_override();
  }
  CLI::Option* declared = app.add_option(option.name, CLI::callback_t{}, option.help);
  declared->type_name(option.value)->required(option.required);
  if (positional && option.repeats) return declared->expected(1, -1)->allow_extra_args();
  return declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

[[noreturn]] void refuse_extra(const Command& command, const std::string& word) {
  if (!word.starts_with('-')) {
    throw InputError(
        fmt::format("unexpected argument '{}'; see `worstcase {} --help`", word, command.name));
  }
  std::vector<std::string> names;
  for (const Option& option : command.options) {
    if (option.name.starts_with('-')) names.push_back(option.name);
  }
  throw InputError(unknown_name("option", word.substr(0, word.find('=')), names));
}

}  // namespace

std::optional<Arguments> parse(const Command& command, std::vector<std::string> words) {
  CLI::App app(command.summary + ".", "worstcase " + command.name);
  app.allow_extras();
  app.get_formatter()->column_width(28);
  app.footer(fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  ")));
  std::vector<CLI::Option*> declared;
  for (const Option& option : command.options) declared.push_back(declare(app, option));
  std::reverse(words.begin(), words.end());
  std::string complaint;
  try {
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return std::nullopt;
  } catch (const CLI::Error& error) {
    complaint = fmt::format("{}; see `worstcase {} --help`", error.what(), command.name);
  }
  // A mistyped option is the likelier cause of any other complaint.
  for (const std::string& word : app.remaining()) {
    if (word != "--") refuse_extra(command, word);
  }
  if (!complaint.empty()) throw InputError(complaint);
  std::map<std::string, std::vector<std::string>, std::less<>> given;
  for (std::size_t i = 0; i < declared.size(); ++i) {
    const Option& option = command.options[i];
    std::vector<std::string> values = declared[i]->results();
    if (values.empty()) continue;
    if (!option.repeats) values.erase(values.begin(), values.end() - 1);
    given[option.name] = std::move(values);
  }
  return Arguments(std::move(given));
}

}  // namespace worstcase::cli
