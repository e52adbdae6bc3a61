#include "bench/measure.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <stdexcept>

namespace spikeloom::bench {
namespace {

double seconds(timeval time) {
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

std::string read_to_end(int file) {
  std::string text;
  std::array<char, 4096> block{};
  for (ssize_t size = 0; (size = read(file, block.data(), block.size())) > 0;) {
    text.append(block.data(), size);
  }
  close(file);
  return text;
}

}  // namespace

Measurement measure_once(const std::function<int()>& work, const std::string& what) {
  std::array<int, 2> ends{};
  if (std::fflush(stdout) != 0 || pipe(ends.data()) != 0) {
    throw std::runtime_error("a benchmark could not start");
  }
  // Its warnings would come again with every run, so they are shown only if it fails.
  const int errors = memfd_create("errors", MFD_CLOEXEC);
  const auto started = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    _exit(work());
  }
  close(ends[1]);
  std::string output = read_to_end(ends[0]);
  int status = -1;
  rusage usage{};
  const bool has_failed = child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0;
  lseek(errors, 0, SEEK_SET);
  const std::string messages = read_to_end(errors);
  if (has_failed) {
    throw std::runtime_error("This has failed: " + what + "\n" + messages);
  }
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - started;
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024, std::move(output), wall.count()};
}

Measurement measure(const std::function<int()>& work) {
  Measurement best = measure_once(work);
  double spent = best.seconds;
  for (int run = 1; run < 5 && spent < 10; ++run) {
    const Measurement next = measure_once(work);
    spent += next.seconds;
    best = next.seconds < best.seconds ? next : best;
  }
  return best;
}

int become(std::vector<std::string> command) {
  std::vector<char*> argv(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) {
    argv[i] = command[i].data();
  }
  return execvp(argv.front(), argv.data());
}

}  // namespace spikeloom::bench
