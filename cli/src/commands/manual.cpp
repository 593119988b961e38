// `manual` and `completion`, both written from the table of commands so that they cannot go stale.
#include <fmt/format.h>

#include <worstcase/error.hpp>
#include <worstcase/formats/spelling.hpp>

#include "hunt/hunting.hpp"
#include "isolation/prober.hpp"
#include "output.hpp"

namespace worstcase::cli {
namespace {

/// Text that roff prints as it stands.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    escaped += c == '\\'   ? "\\e"
               : c == '-'  ? "\\-"
               : c == '\'' ? "\\(aq"
               : c == '`'  ? "\\(ga"
                           : std::string(1, c);
  }
  return escaped;
}

std::string manual_section(const Command& command) {
  std::string text =
      fmt::format(".SS worstcase {}\n{}.\n", roff(command.name), roff(command.summary));
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n\\fB{}\\fR{}\n{}\n", roff(option.name),
                        option.value.empty() ? "" : fmt::format(" \\fI{}\\fR", roff(option.value)),
                        roff(option.help));
  }
  text += ".PP\n.EX\n";
  for (const std::string& example : command.examples) text += roff(example) + "\n";
  return text + ".EE\n";
}

int print_manual(const Arguments& /*arguments*/) {
  std::string text = fmt::format(R"(.TH WORSTCASE 1 "" "worstcase {}" "User Commands"
.SH NAME
worstcase \- search for the worst inputs of numerical routines
.SH SYNOPSIS
.B worstcase
.I COMMAND
.RI [ ARGUMENTS ]
.SH DESCRIPTION
A routine is wrapped as a target, with an objective that says how badly it did.
Maximizers search its inputs, and a JSON report holds the worst one,
checked in higher precision where the target allows it.
Results go to standard output, and progress and warnings to standard error.
.SH COMMANDS
)",
                                 version());
  for (const Command& command : commands()) text += manual_section(command);
  print(text + R"(.SH EXIT STATUS
.IP 0
No finding; or the report held.
.IP 1
A finding or a regression; or the report did not hold, or a solution was not certified.
.IP 2
Bad usage or input.
.IP 3
The job could not be done.
.IP 130
Interrupted; the report so far is written.
.SH SEE ALSO
The pages under
.IR share/doc/worstcase .
)");
  return success;
}

/// The built-in targets, for a command that takes one.
std::string targets_of(const Command& command) {
  if (command.options.empty() || command.options[0].name != "TARGET") return "";
  static const auto targets = list_targets({});
  std::string names;
  for (const auto& target : targets) names += (names.empty() ? "" : " ") + target.first;
  return names;
}

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : commands()) {
    std::string options = "--help";
    for (const Option& option : command.options) {
      if (option.name.starts_with('-')) options += " " + option.name;
    }
    names += command.name + " ";
    cases += fmt::format("    {}) options='{}' targets='{}' ;;\n", command.name, options,
                         targets_of(command));
  }
  return fmt::format(R"sh(_worstcase() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} options= targets= choices=
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    choices='{}--help --version'
  elif [[ $word == -* ]]; then
    choices=$options
  elif ((COMP_CWORD == 2)); then
    choices=$targets
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}}
complete -o default -F _worstcase worstcase
)sh",
                     cases, names);
}

std::string zsh_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : commands()) {
    names += " \\\n    " + shell_word(command.name + ":" + command.summary);
    cases += fmt::format("    {}) _arguments", command.name);
    for (const Option& option : command.options) {
      if (!option.name.starts_with('-')) continue;
      std::string help;
      for (const char c : option.help)
        help += c == '[' || c == ']' ? std::string{'\\', c} : std::string{c};
      cases += " \\\n      " +
               shell_word(fmt::format("{}{}[{}]{}", option.repeats ? "*" : "", option.name, help,
                                      option.value.empty() ? "" : ":value:_files"));
    }
    const std::string targets = targets_of(command);
    cases += fmt::format(" \\\n      '*:argument:{}' ;;\n",
                         targets.empty() ? "_files" : "(" + targets + ")");
  }
  return fmt::format(R"(#compdef worstcase
if ((CURRENT == 2)); then
  local -a names
  names=({})
  _describe command names
else
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
fi
)",
                     names, cases);
}

int print_completion(const Arguments& arguments) {
  const std::string shell = *arguments.get("SHELL");
  const std::vector<std::string> shells{"bash", "zsh"};
  if (shell != "bash" && shell != "zsh") throw InputError(unknown_name("shell", shell, shells));
  print(shell == "bash" ? bash_completion() : zsh_completion());
  return success;
}

const Declare manual(
    {"manual", "Print the man page", {}, {"worstcase manual | man -l -"}, print_manual});

const Declare completion({"completion",
                          "Print a shell's completion script",
                          {{"SHELL", "", "bash or zsh", false, true}},
                          {"source <(worstcase completion bash)"},
                          print_completion});

}  // namespace
}  // namespace worstcase::cli
