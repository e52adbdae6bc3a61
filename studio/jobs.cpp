#include "studio/jobs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <filesystem>
#include <set>

#include "base/confinement.hpp"
#include "base/text.hpp"
#include "report/json.hpp"
#include "studio/workspace.hpp"

namespace spikeloom::studio {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

std::set<JobId, std::greater<>> stored_jobs() {
  std::set<JobId, std::greater<>> ids;
  std::error_code none_yet;
  for (const fs::directory_entry& entry : fs::directory_iterator(runs_folder, none_yet)) {
    const std::string name = entry.path().filename();
    if (const JobId id = parse_integer(name).value_or(0); id > 0 && id < 1'000'000'000) {
      ids.insert(id);
    }
  }
  return ids;
}

/// Making the folder takes the number, even if another studio works here too.
JobId claim_folder() {
  check_may_write(runs_folder);
  fs::create_directories(runs_folder);
  const auto stored = stored_jobs();
  JobId id = stored.empty() ? 1 : *stored.begin() + 1;
  while (!fs::create_directory(folder_of(id))) {
    ++id;
  }
  return id;
}

std::size_t files_needed_by(const Request& request) {
  const std::string& command = request.word("command");
  if (command != "run" && command != "sweep" && command != "search") {
    throw Refusal(Status::bad_request, "The studio starts only runs, sweeps and searches.");
  }
  return command == "run" ? 2 : 3;
}

/// As the user would type them to repeat it. A study follows the design's two files.
Words arguments_of(JobId id, const Request& request) {
  Words arguments{request.word("command")};
  if (arguments.front() == "run") {
    std::ranges::move(design_arguments(id, request), std::back_inserter(arguments));
    return arguments;
  }
  arguments.insert(arguments.end(),
                   {folder_of(id) + "/" + request.files(3).back().name, "--out", folder_of(id)});
  if (arguments.front() == "search") {
    arguments.insert(arguments.end(), {"--budget", request.word("budget")});
  }
  return arguments;
}

/// Null if it is missing or broken.
Value read_json(const std::string& path) {
  try {
    return from_json(read_plain_file(path)).value_or(Value());
  } catch (const std::exception& /*unreadable*/) {
    return {};
  }
}

void store_record(JobId id, const Value& record) {
  write_output_file(folder_of(id) + "/job.json", to_json(record), true);
}

void add_ending(JobId id, const ChildProcess::Ending& ending, Value& record) {
  constexpr std::array states{"done", "failed", "cancelled"};
  record["state"] = states.at(static_cast<std::size_t>(ending.kind));
  record["message"] = ending.message;
  const Value summary = read_json(folder_of(id) + "/summary.json");
  for (const char* key : {"energy_j", "energy_is_relative", "latency_s", "feasible"}) {
    if (const Value* figure = summary.find(key)) {
      record[key] = *figure;
    }
  }
}

Value list_results(JobId id) {
  Words names;
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_of(id), unreadable)) {
    const std::string name = entry.path().filename();
    if (entry.is_regular_file(unreadable) && is_plain_name(name) && name != "job.json") {
      names.push_back(name);
    }
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

std::string folder_of(JobId id) {
  return fmt::format("{}/{}", runs_folder, id);
}

std::vector<std::string> design_arguments(JobId id, const Request& request) {
  Words arguments;
  for (const OutputFile& file : request.files(2)) {
    arguments.push_back(folder_of(id) + "/" + file.name);
  }
  arguments.insert(arguments.end(),
                   {"--timing", request.word("timing"), "--seed", request.word("seed")});
  return arguments;
}

Jobs::~Jobs() {
  for (const auto& [id, job] : running_) {
    job->process.stop();
  }
}

Value Jobs::start(const Request& request) {
  const std::vector<OutputFile> files = request.files(files_needed_by(request));
  Words names(files.size());
  std::ranges::transform(files, names.begin(), &OutputFile::name);
  Value record = Value::Map{{"format_version", job_format_version},
                            {"title", request.text("title")},
                            {"files", names},
                            {"timing", request.word("timing")},
                            {"seed", request.word("seed")},
                            {"started_unix_s", std::time(nullptr)},
                            {"state", "interrupted"},  // Until this studio says otherwise.
                            {"message", ""}};
  arguments_of(0, request);  // So that a bad request leaves no folder behind.

  const std::lock_guard lock(mutex_);
  std::erase_if(running_, [](const auto& entry) { return entry.second->has_ended; });
  if (running_.size() >= most_at_once) {
    throw Refusal(Status::too_many,
                  fmt::format("{} runs are under way. Wait for one, or cancel one.", most_at_once));
  }
  const JobId id = claim_folder();
  Words arguments = arguments_of(id, request);
  record["id"] = id;
  record["arguments"] = arguments;
  OutputFolder(folder_of(id), names, false).write(placed_in(folder_of(id), files));
  store_record(id, record);

  if (arguments.front() == "run") {
    arguments.insert(arguments.end(), {"--out", folder_of(id)});
  }
  arguments.emplace_back("--watch");
  record["state"] = "running";
  Running& job = *(running_[id] = std::make_unique<Running>());
  job.record = record;
  job.thread = std::jthread(&Jobs::run_to_end, this, id, std::ref(job), std::move(arguments));
  return record;
}

void Jobs::run_to_end(JobId id, Running& job, const std::vector<std::string>& arguments) {
  const auto keep = [&](std::string line) {
    const std::lock_guard lock(mutex_);
    (job.lines++ == 0 ? job.first_line : job.last_line) = std::move(line);
  };
  Value record = job.record;
  try {
    add_ending(id, job.process.run(arguments, keep), record);
    store_record(id, record);
  } catch (const std::exception& error) {
    add_ending(id, {ChildProcess::Ending::Kind::failed, error.what()}, record);
  }
  const std::lock_guard lock(mutex_);
  job.record = record;
  job.has_ended = true;
}

void Jobs::cancel(JobId id) {
  const std::lock_guard lock(mutex_);
  if (const auto job = running_.find(id); job != running_.end()) {
    job->second->process.stop();
  }
}

/// Null if the folder holds no job of a version that this studio knows.
Value Jobs::record_of(JobId id) const {
  if (const std::lock_guard lock(mutex_); running_.contains(id)) {
    return running_.at(id)->record;
  }
  Value record = read_json(folder_of(id) + "/job.json");
  if (!has_format_version(record, job_format_version)) {
    return {};
  }
  record["id"] = id;
  return record;
}

Value Jobs::list() const {
  constexpr std::size_t most_listed = 1000;
  Value::List records;
  for (const JobId id : stored_jobs()) {
    if (Value record = record_of(id); record.find("id") != nullptr) {
      records.push_back(std::move(record));
    }
    if (records.size() == most_listed) {
      break;
    }
  }
  return records;
}

std::string Jobs::follow(JobId id, std::int64_t seen) const {
  const Value record = record_of(id);
  if (record.find("id") == nullptr) {
    throw Refusal(Status::not_found, fmt::format("There is no run in {}.", folder_of(id)));
  }
  const Value results = list_results(id);
  Words lines;
  const std::lock_guard lock(mutex_);
  if (const auto found = running_.find(id); found != running_.end()) {
    const Running& job = *found->second;
    if (seen == 0 && job.lines > 0) {
      lines.push_back(job.first_line);
    }
    if (job.lines > std::max<std::int64_t>(seen, 1)) {
      lines.push_back(job.last_line);
    }
    seen = job.lines;
  }
  return fmt::format(R"({{"job":{},"results":{},"seen":{},"lines":[{}]}})", to_script_json(record),
                     to_script_json(results), seen, join(lines, ","));
}

}  // namespace spikeloom::studio
