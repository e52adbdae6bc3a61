#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "report/watch_output.hpp"
#include "sweep/store.hpp"

namespace spikeloom::cli {

/// What `sweep` and `search` share: their arguments, how points are run, and the files they leave.
class StudyCommand : public Command {
 protected:
  void declare_common(Arguments& arguments);

  const std::string& study_name() const { return study_; }
  /// Its absolute path. Throws InputError if none is given.
  std::string folder() const;
  bool lists() const { return lists_; }
  bool collects() const { return collects_; }
  static bool is_first_rank();

  /// Checks the names of the objectives and constraints, and makes the folder this study's.
  void begin(const sweep::Study& study, sweep::Store& store) const;
  /// Under MPI, every rank must call it with the same points.
  void run_all(const std::vector<const sweep::Point*>& pending, const sweep::Study& study,
               const sweep::Store& store) const;
  static std::string list(const sweep::Study& study,
                          const std::vector<const sweep::Point*>& pending);
  /// Writes the tables and the report, and says what is in them.
  std::string collect(const sweep::Study& study, const sweep::Store& store) const;

 private:
  std::size_t jobs() const;
  void print_if_watched(const sweep::Study& study, const sweep::Store& store) const;

  std::string study_;
  std::string folder_;
  std::string jobs_;
  bool force_ = false;
  bool lists_ = false;
  bool collects_ = false;
  bool watches_ = false;
  mutable WatchOutput watch_output_;
};

}  // namespace spikeloom::cli
