#include <fmt/core.h>

#include "base/random.hpp"
#include "base/registry.hpp"
#include "network/programs/interpreter.hpp"
#include "network/programs/machine.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

const std::string integration =
    "integrate:\nMLD r0, sum\nrepeat\nMLD r1, weight\nMUL r1, r1, value\nADD r0, r0, r1\nend\nMST "
    "sum, r0\n";

std::string program_with(const std::string& declarations, const std::string& evaluation) {
  return declarations + "\n" + integration + "evaluate:\n" + evaluation + "\n";
}

using Fired = std::vector<std::tuple<Step, std::uint32_t, std::int32_t>>;

/// Drives 300 neurons with random parameters and input.
Fired drive_randomly(const NeuronModel& model, std::uint64_t seed) {
  constexpr std::uint32_t size = 300;
  RandomStream random(seed, "drive");
  LocalParameters parameters;
  for (const NeuronParameter& parameter : model.traits().parameters) {
    std::vector<double>& values = parameters[parameter.name];
    values.resize(random.chance(0.5) ? 1 : size);
    for (double& value : values) {
      const double fraction = static_cast<double>(1 + random.below(16)) / 16;
      value = parameter.name == "tau" || parameter.name == "shift" ? 1 + 2 * fraction : fraction;
    }
  }
  const auto kernel = model.make_kernel(parameters, NeuronSet({size}, Shape{size}.box()));
  Fired all;
  std::vector<Firing> fired(size);
  for (Step step = 0; step < 30; ++step) {
    std::vector<std::uint32_t> neurons;
    std::vector<double> input;
    for (std::uint32_t neuron = 0; neuron < size; ++neuron) {
      if (random.chance(0.6) || !model.traits().event_driven) {
        neurons.push_back(neuron);
        input.push_back(12 * random.fraction() - 5);
      }
    }
    for (const Firing& firing :
         std::span(fired).first(kernel->evaluate(step, {neurons, input}, fired))) {
      all.emplace_back(step, firing.neuron, firing.value);
    }
  }
  return all;
}

TEST(ShippedPrograms, ComputeWhatTheirKernelsCompute) {
  int compared = 0;
  for (const auto& [name, entry] : Registry<NeuronModel>::entries()) {
    const std::unique_ptr<NeuronModel> fast = entry.make();
    if (name == "hodgkin-huxley" || name == "izhikevich") {
      continue;  // They are interpreted anyway, and diverge with random parameters.
    }
    for (std::uint64_t seed = 0; seed < 4 && fast->traits().program; ++seed, ++compared) {
      const Fired expected = drive_randomly(*fast, seed);
      EXPECT_GT(expected.size(), 20U) << name;
      EXPECT_TRUE(drive_randomly(*interpret(fast->traits().program), seed) == expected) << name;
    }
  }
  EXPECT_GE(compared, 8 * 4);
}

TEST(Interpreter, GivesEachInstructionItsMeaning) {
  const std::map<std::string, double> results{
      {"ADD r0, 2, 3", 5}, {"SUB r0, 2, 3", -1}, {"MUL r0, 2, 3", 6},   {"DIV r0, 3, 2", 1.5},
      {"EXP r0, 0", 1},    {"GTH r0, 3, 2", 1},  {"GTH r0, 2, 2", 0},   {"MAX r0, 2, 3", 3},
      {"MIN r0, 2, 3", 2}, {"EQL r0, 2, 2", 1},  {"ABS r0, -2", 2},     {"AND r0, 6, 3", 2},
      {"ORR r0, 6, 3", 7}, {"SHL r0, 3, 2", 12}, {"SHR r0, -5, 1", -3}, {"I2F r0, 7", 7},
      {"RND r0, 2.5", 2},  {"RND r0, -3.5", -4}};
  for (const auto& [line, result] : results) {
    const auto program = parse_program(program_with("", line + "\nEVC r0"), "test.npe");
    Machine machine(*program);
    for (const Instruction& instruction : program->evaluation) {
      machine.execute(instruction, 1);
    }
    EXPECT_EQ(machine.captured.front(), result) << line;
  }
}

TEST(ProgramText, EachMistakeIsNamedWithItsLine) {
  const auto error = [](const std::string& text) {
    return input_error([&] { parse_program(text, "n.npe"); });
  };
  const std::map<std::string, std::string> evaluations{
      {"MUX r0, 1, 2", "n.npe:11: unknown instruction 'mux'"},
      {"ADD r0, 1", "takes 3 operands"},
      {"ADD r0, r5, 1", "read before it is written"},
      {"ADD r0, sum, 1", "Only MLD reads"},
      {"MLD r0, weight", "not available"},
      {"MLD r0, summ", "'sum'"},
      {"MLD r0, sum", "exactly one EVC"}};
  for (const auto& [line, message] : evaluations) {
    EXPECT_THAT(error(program_with("", line)), HasSubstr(message));
  }
  const std::map<std::string, std::string> declarations{
      {"format_version 2", "knows: 1"},  {"parameter a = 0,5", "decimal point"},
      {"state r1 = 0", "taken"},         {"state v = time", "cannot start as"},
      {"paramter a = 1", "'parameter'"}, {"repeat", "out of place"}};
  for (const auto& [line, message] : declarations) {
    EXPECT_THAT(error(program_with(line, "EVC 1")),
                AllOf(HasSubstr("n.npe:1"), HasSubstr(message)));
  }
  std::string pooling = program_with("", "EVC 1");
  EXPECT_THAT(error(pooling.replace(pooling.find("ADD"), 3, "MAX")), HasSubstr("order of arrival"));
}

TEST(UserPrograms, ReplaceALayersModelAndItsCost) {
  const Scratch folder;
  const std::string file = folder.write(
      "slow.npe",
      program_with("parameter threshold = 0",
                   "MLD r0, sum\nMST sum, 0\nDIV r0, r0, threshold\nGTH r0, r0, 1\nEVC r0"));
  const auto life = [&](const std::string& more) {
    return run("life", {"workload.generations=5",
                        fmt::format("workload.programs=[{{file: {}, {}}}]", file, more)});
  };
  const Results plain = run("life", {"workload.generations=5"});
  const Results same = life("layers: kill");
  EXPECT_EQ(same.spike_digest, plain.spike_digest);
  EXPECT_EQ(count_of(same, "npes", "DIV"), plain.layers[PopulationId(2)].activity.neuron_updates);
  EXPECT_GT(hardware(same).duration_s, hardware(plain).duration_s);
  EXPECT_EQ(
      life("layers: ['k*'], parameters: {threshold: 9}").layers[PopulationId(2)].activity.spikes,
      0U);
  EXPECT_THAT(input_error([&] { life("layers: kil"); }), HasSubstr("'kill'"));
  EXPECT_THAT(input_error([&] { life("parameters: {treshold: 1}"); }), HasSubstr("'threshold'"));
}

TEST(UserPrograms, AValueThatIsNoNumberStopsTheRun) {
  const Scratch folder;
  const auto error = [&](const std::string& evaluation) {
    const std::string file = folder.write("nan.npe", program_with("spikes graded", evaluation));
    return input_error(
        [&] { run("life", {"workload.programs=[{layers: life, file: " + file + "}]"}); });
  };
  EXPECT_THAT(error("EXP r0, 1000\nSUB r0, r0, r0\nEVC r0"),
              HasSubstr("of 'life' sends a value that is no number"));
  EXPECT_THAT(error("DIV r0, 0, 0\nGTH r0, r0, 1\nEVC r0"), HasSubstr("nan.npe:11: in step"));
  EXPECT_THAT(error("EXP r0, 1000\nMST sum, r0\nEVC 0"), HasSubstr("nan.npe:12: in step"));
}

}  // namespace
}  // namespace spikeloom::test
