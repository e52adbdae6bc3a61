#include <CLI/CLI.hpp>

#include "base/confinement.hpp"
#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/version.hpp"
#include "cli/command.hpp"

namespace spikeloom::cli {

void Arguments::required(const char* name, std::string& target, const char* help) {
  app_.add_option(name, target, help)->type_name("")->required();
}

void Arguments::optional(const char* name, std::string& target, const char* help) {
  app_.add_option(name, target, help)->type_name("");
}

void Arguments::option(const char* name, const char* value, std::string& target, const char* help) {
  const std::string with_default = target.empty() ? help : help + (" (default " + target + ")");
  app_.add_option(name, target, with_default)->type_name(value);
}

void Arguments::repeated(const char* name, const char* value, std::vector<std::string>& target,
                         const char* help) {
  // Taken one at a time, or CLI11 would swallow the positional arguments that follow.
  app_.add_option(name, target, help)->type_name(value)->allow_extra_args(false);
}

void Arguments::flag(const char* name, bool& target, const char* help) {
  app_.add_flag(name, target, help);
}

void Arguments::example(const char* command) {
  app_.footer(std::string("Example:\n  ") + command);
}

std::string run_command_line(int argc, const char* const* argv) {
  CLI::App app("Spikeloom simulates spiking networks on neuromorphic hardware.", "spikeloom");
  app.set_version_flag("--version", "spikeloom " + std::string(version()));
  app.require_subcommand(0, 1);
  bool quiet = false;
  bool verbose = false;
  std::string within;
  std::map<const CLI::App*, std::unique_ptr<Command>> commands;
  for (const auto& [name, entry] : Registry<Command>::entries()) {
    CLI::App* subcommand = app.add_subcommand(name, entry.summary);
    Arguments arguments(*subcommand);
    (commands[subcommand] = entry.make())->declare(arguments);
    arguments.flag("-q,--quiet", quiet, "Show no progress");
    arguments.flag("-v,--verbose", verbose, "Log each stage");
    arguments.option("--within", "DIR", within,
                     "Refuse any file outside this folder, but for reading the shipped ones");
  }
  Arguments(app).example("spikeloom run seneca lenet --set workload.samples=100");

  if (argc > 1 && argv[1][0] != '-') {
    Registry<Command>::make(argv[1]);  // For its message about a misspelt command.
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    return std::string(version.what()) + "\n";
  } catch (const CLI::Success&) {
    return app.help();
  } catch (const CLI::ParseError& error) {
    const std::string command = app.get_subcommands().empty() ? "" : argv[1] + std::string(" ");
    throw InputError({}, error.what(), "See 'spikeloom " + command + "--help'.");
  }
  if (app.get_subcommands().empty()) {
    return app.help();
  }
  if (verbose || quiet) {
    log::set_level(verbose ? log::Level::verbose : log::Level::quiet);
  }
  if (!within.empty()) {
    confine_files_to(within);
  }
  return commands.at(app.get_subcommands().front())->run();
}

}  // namespace spikeloom::cli
