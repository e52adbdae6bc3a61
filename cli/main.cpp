#include <cerrno>
#include <cstdio>
#include <new>
#include <system_error>

#include "base/error.hpp"
#include "base/temporary_file.hpp"
#include "cli/command.hpp"
#include "cli/launcher.hpp"

int main(int argc, char** argv) {
  using namespace spikeloom;
  constexpr int wrong_input = 2;
  constexpr int other_failure = 1;
  remove_temporary_files_when_interrupted();
  try {
    const std::string output = cli::run_command_line(argc, argv);
    if (std::fputs(output.c_str(), stdout) == EOF || std::fflush(stdout) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
    cli::finish_ranks();
    return 0;
  } catch (const InputError& error) {
    cli::report_failure(error.what());
    return wrong_input;
  } catch (const std::bad_alloc&) {
    cli::report_failure("this computer has too little memory for the run");
  } catch (const std::exception& error) {
    cli::report_failure(error.what());
  }
  return other_failure;
}
