#include "target/exec/exec_target.hpp"

#include <fmt/format.h>

#include <array>

#include <worstcase/formats/text.hpp>

#include "target/exec/program.hpp"
#include "target/exec/protocol.hpp"

namespace worstcase {
namespace {

constexpr const char* target_name = "exec";

struct Conversation {
  Program program;
  std::size_t entry_count = 0;
  std::string question;
};

double evaluate(void* data, wc_call* call) {
  Conversation& conversation = *static_cast<Conversation*>(data);
  write_question({call->entries, conversation.entry_count}, conversation.question);
  const std::string_view answer = conversation.program.ask(conversation.question);
  Arrays outputs;
  const std::optional<double> value = parse_answer(answer, call->record ? &outputs : nullptr);
  if (!value) {
    conversation.program.breach(
        fmt::format("the program answered {}, which is not a number, nor one followed by "
                    "name=number outputs; print anything else on standard error",
                    excerpt(answer)));
  }
  for (const NamedArray& output : outputs) {
    call->record(call, output.name.c_str(), WC_SCALAR, 1, 1, 0, output.value.data.data());
  }
  return *value;
}

int evaluate_lanes(void* data, const double* entries, double* values, int /*instruction_set*/) {
  Conversation& conversation = *static_cast<Conversation*>(data);
  std::vector<double> lane(conversation.entry_count);
  std::vector<std::string> questions;
  std::array<std::size_t, WC_LANES> question_of{};
  for (int k = 0; k < WC_LANES; ++k) {
    for (std::size_t i = 0; i < lane.size(); ++i) lane[i] = entries[i * WC_LANES + k];
    write_question(lane, conversation.question);
    // Lanes that are not in use repeat the first.
    if (k > 0 && conversation.question == questions[0]) continue;
    question_of[k] = questions.size();
    questions.push_back(conversation.question);
  }
  const auto answers = conversation.program.ask_together(questions);
  if (!answers) return 0;
  for (int k = 0; k < WC_LANES; ++k) {
    const std::optional<double> value = parse_answer((*answers)[question_of[k]], nullptr);
    if (!value) {
      conversation.program.stop();
      return 0;
    }
    values[k] = *value;
  }
  return 1;
}

void define(wc_host* host, const std::vector<ExecInput>& inputs, Program program) {
  auto* conversation = new Conversation{std::move(program)};
  host->on_release(
      host, [](void* data) { delete static_cast<Conversation*>(data); }, conversation);
  host->describe(host, "A program that reads a line of numbers and answers with one");
  for (const ExecInput& declared : inputs) {
    wc_input input = declared.input;
    for (std::int32_t* size : {&input.rows, &input.cols}) {
      if (*size == 0) *size = static_cast<int>(host->integer_parameter(host, "n", 4, 1, 1 << 21));
    }
    input.name = declared.name.c_str();
    input.start_name = declared.start_name.c_str();
    host->input(host, &input);
    const std::size_t parts = (input.flags & WC_COMPLEX) != 0 ? 2 : 1;
    conversation->entry_count += parts * input.rows * input.cols;
  }
  const wc_objective objective{.size = sizeof(wc_objective),
                               .kind = WC_PLAIN,
                               .name = "value",
                               .description = "The number that the program answers",
                               .data = conversation,
                               .evaluate = evaluate,
                               .evaluate_lanes = evaluate_lanes};
  host->objective(host, &objective);
}

}  // namespace

AvailableTarget exec_target(const TargetSpec& spec, Watch& watch) {
  if (trimmed(spec.exec).empty())
    throw InputError("--input describes a program's input, and needs --exec");
  if (spec.exec_inputs.empty()) {
    throw InputError("--exec needs an --input for each input, as in --input A=4x4 --input b=4");
  }
  if (!spec.plugins.empty() || (!spec.name.empty() && spec.name != target_name)) {
    throw InputError("--exec makes a program the target: give no other target, and no --plugin");
  }
  std::vector<ExecInput> inputs;
  for (const std::string& text : spec.exec_inputs) inputs.push_back(parse_exec_input(text));
  return {target_name, [inputs, command = spec.exec, &watch](wc_host* host) {
            define(host, inputs, Program(command, watch));
          }};
}

}  // namespace worstcase
