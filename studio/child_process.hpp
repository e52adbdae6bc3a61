#pragma once

#include <sys/types.h>

#include <functional>
#include <mutex>
#include <string>
#include <vector>

namespace spikeloom::studio {

/// One command of this program, kept to the current folder. All that reads a user's design runs in
/// one, so no crash and no endless loop reaches the server.
class ChildProcess {
 public:
  struct Ending {
    enum class Kind : std::uint8_t { succeeded, failed, stopped };

    Kind kind;
    std::string message;  ///< Its standard error, and how it has died.
  };

  using LineReader = std::function<void(std::string line)>;

  /// Returns when it has ended. It dies with the calling thread, and after `most_seconds` if that
  /// is not 0.
  Ending run(const std::vector<std::string>& arguments, const LineReader& on_line,
             unsigned most_seconds = 0);
  /// From any thread, at any time. It also stops the processes that the child has started.
  void stop();

 private:
  void start(std::vector<std::string> arguments, int output, int errors, unsigned most_seconds);
  int wait();

  std::mutex mutex_;
  pid_t pid_ = 0;
  bool is_stopped_ = false;
};

}  // namespace spikeloom::studio
