#include "bench/measure.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

namespace spikeloom::bench {
namespace {

double seconds(timeval time) {
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

Measurement measure_once(const std::function<int()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
    _exit(work());
  }
  int status = -1;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) {
    throw std::runtime_error("a benchmark failed");
  }
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

}  // namespace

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

}  // namespace spikeloom::bench
