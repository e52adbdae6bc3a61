#include "studio/child_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <utility>

namespace spikeloom::studio {
namespace {

class Pipe {
 public:
  Pipe() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    close(ends_[0]);
    close_writing_end();
  }

  int reading_end() const { return ends_[0]; }
  int writing_end() const { return ends_[1]; }
  void close_writing_end() {
    if (ends_[1] >= 0) {
      close(std::exchange(ends_[1], -1));
    }
  }

 private:
  std::array<int, 2> ends_{};
};

/// The server has threads, so only calls that are safe in a signal handler may be made here.
[[noreturn]] void become(char* const* arguments, int output, int errors, pid_t server) {
  constexpr int not_started = 127;
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGTERM, SIGPIPE, SIGALRM}) {
    std::signal(signal, SIG_DFL);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  dup2(output, STDOUT_FILENO);
  dup2(errors, STDERR_FILENO);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  closefrom(STDERR_FILENO + 1);
  if (getppid() == server) {
    execv(arguments[0], arguments);
  }
  _exit(not_started);
}

/// Appends what has come. At the end of the stream, `poll` is told to pass it over.
void read_available(pollfd& stream, std::string& text) {
  if (stream.revents == 0) {
    return;
  }
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(stream.fd, buffer.data(), buffer.size());
  if (count > 0) {
    text.append(buffer.data(), count);
  } else if (count == 0 || errno != EINTR) {
    stream.fd = -1;
  }
}

/// Returns the end of the standard error.
std::string read_to_the_end(int output, int errors, const ChildProcess::LineReader& on_line) {
  constexpr std::size_t longest_message = 1 << 15;
  std::array<pollfd, 2> streams{{{output, POLLIN, 0}, {errors, POLLIN, 0}}};
  std::string lines;
  std::string message;
  while (streams[0].fd >= 0 || streams[1].fd >= 0) {
    if (poll(streams.data(), streams.size(), -1) < 0) {
      continue;
    }
    const std::size_t searched = lines.size();
    read_available(streams[0], lines);
    for (auto end = lines.find('\n', searched); end != std::string::npos; end = lines.find('\n')) {
      on_line(lines.substr(0, end));
      lines.erase(0, end + 1);
    }
    read_available(streams[1], message);
    message.erase(0, message.size() - std::min(message.size(), longest_message));
  }
  return message;
}

std::string describe_death(int signal, unsigned most_seconds) {
  if (signal == SIGALRM) {
    return fmt::format("It was given up after {} s.", most_seconds);
  }
  return fmt::format("It ended with signal {} ({}).{}", signal, strsignal(signal),
                     signal == SIGKILL ? " This computer may have run out of memory." : "");
}

}  // namespace

ChildProcess::Ending ChildProcess::run(const std::vector<std::string>& arguments,
                                       const LineReader& on_line, unsigned most_seconds) {
  Pipe output;
  Pipe errors;
  start(arguments, output.writing_end(), errors.writing_end(), most_seconds);
  output.close_writing_end();
  errors.close_writing_end();
  std::string message = read_to_the_end(output.reading_end(), errors.reading_end(), on_line);
  const int status = wait();
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) {
    return {Ending::Kind::succeeded, message};
  }
  if (const std::lock_guard lock(mutex_); is_stopped_) {
    return {Ending::Kind::stopped, message};
  }
  if (WIFSIGNALED(status)) {
    message += describe_death(WTERMSIG(status), most_seconds);
  } else if (message.empty()) {
    message = "The program could not be started. If it has been replaced, start the studio again.";
  }
  return {Ending::Kind::failed, message};
}

void ChildProcess::start(std::vector<std::string> arguments, int output, int errors,
                         unsigned most_seconds) {
  static const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  arguments.insert(arguments.begin(), program);
  arguments.insert(arguments.end(), {"--quiet", "--within", "."});
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(),
                         [](std::string& text) { return text.data(); });

  const pid_t server = getpid();
  const std::lock_guard lock(mutex_);
  const pid_t child = fork();
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (child == 0) {
    alarm(most_seconds);
    become(pointers.data(), output, errors, server);
  }
  // In both processes, so that the group is there whichever goes on first.
  setpgid(child, child);
  pid_ = child;
  if (is_stopped_) {
    kill(-pid_, SIGTERM);
  }
}

/// The child is reaped under the lock, so that `stop` never signals a number that is free again.
int ChildProcess::wait() {
  siginfo_t ended{};
  while (waitid(P_PID, pid_, &ended, WEXITED | WNOWAIT) != 0 && errno == EINTR) {
  }
  const std::lock_guard lock(mutex_);
  int status = 0;
  waitpid(std::exchange(pid_, 0), &status, 0);
  return status;
}

void ChildProcess::stop() {
  const std::lock_guard lock(mutex_);
  is_stopped_ = true;
  if (pid_ > 0) {
    kill(-pid_, SIGTERM);
  }
}

}  // namespace spikeloom::studio
