#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name
class App;
}

namespace spikeloom::cli {

/// A subcommand's arguments. It keeps CLI11, which is slow to compile, in one file.
class Arguments {
 public:
  explicit Arguments(CLI::App& app) : app_(app) {}

  /// A positional argument.
  void required(const char* name, std::string& target, const char* help);
  void optional(const char* name, std::string& target, const char* help);
  /// An option such as "--out", with what its value is called in the help.
  void option(const char* name, const char* value, std::string& target, const char* help);
  void repeated(const char* name, const char* value, std::vector<std::string>& target,
                const char* help);
  void flag(const char* name, bool& target, const char* help);
  void example(const char* command);

 private:
  CLI::App& app_;
};

/// A subcommand. Register one with `Registration<Command, YourCommand>`.
class Command {
 public:
  static constexpr std::string_view category = "command";

  virtual ~Command() = default;

  virtual void declare(Arguments& arguments) = 0;
  /// Returns what goes to standard output.
  virtual std::string run() const = 0;
};

/// Parses the command line and runs its subcommand. Returns what goes to standard output.
std::string run_command_line(int argc, const char* const* argv);

}  // namespace spikeloom::cli
