#include "workloads/samples/detail/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>

#include "base/csv_text.hpp"
#include "base/text.hpp"
#include "workloads/samples/image_source.hpp"

namespace spikeloom {
namespace {

/// By the file's name without its folder and extension. Empty unless there are the columns `file`
/// and `label`.
std::map<std::string, std::int64_t> read_labels_by_file(std::string_view bytes,
                                                        const std::string& file) {
  std::map<std::string, std::int64_t> labels;
  CsvText table(bytes, file);
  std::vector<std::string> header;
  const auto column = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(header, name, lower_case) - header.begin());
  };
  const auto file_column = [&] {
    return std::min({column("file"), column("filename"), column("path")});
  };
  while (table.next_row()) {
    const std::vector<std::string>& cells = table.cells();
    const std::size_t last = std::max(file_column(), column("label"));
    if (last == header.size()) {
      header = cells;
      continue;
    }
    const std::int64_t label =
        last < cells.size() ? parse_integer(cells[column("label")]).value_or(-1) : -1;
    if (label < 0 ||
        !labels.emplace(std::filesystem::path(cells[file_column()]).stem(), label).second) {
      throw InputError(table.where(), "this row has no class number, or repeats a file",
                       "Give each file once, with a label from 0.");
    }
  }
  return labels;
}

std::vector<std::int64_t> look_up(const std::map<std::string, std::int64_t>& known,
                                  const std::vector<std::string>& names, const std::string& file) {
  std::vector<std::int64_t> labels;
  for (const std::string& name : names) {
    const auto found = known.find(std::filesystem::path(name).stem());
    if (found == known.end()) {
      throw InputError({file}, "there is no label for " + quote(name), "Add a row for it.");
    }
    labels.push_back(found->second);
  }
  return labels;
}

bool holds_labels(const Array& table) {
  return find_label_column(table) ||
         (!table.shape().empty() && table.size() == table.shape().front());
}

Array read_label_table(std::string_view bytes, const std::string& file,
                       const SampleSource& source) {
  const auto fits = [&source](const Array& table) {
    return holds_labels(table) && source.takes_labels(table.shape().front());
  };
  const bool is_bare = file.ends_with(".bin") || file.ends_with(".bin.gz");
  const std::string advice = fmt::format(" Labels are needed for {} {}s.{}", source.count,
                                         source.noun, source.explain_count());
  Array table = read_array_for({.fits = fits, .rows_are_samples = true, .advice = advice}, bytes,
                               file, is_bare ? "bytes" : "csv");
  if (!holds_labels(table)) {
    throw InputError({file}, "the labels form an array of " + describe_shape(table.shape()),
                     "Give one class number for each sample, or name one column 'label'.");
  }
  if (!find_label_column(table) && table.find_column({"id", "index", "sample_id", "image_id"})) {
    throw InputError({file}, "its only column of numbers has ids, not labels",
                     "Add a column 'label', with a class number for each sample.");
  }
  return table;
}

/// Empty unless each wanted id has exactly one label.
std::vector<std::int64_t> pick_by_id(const std::vector<std::int64_t>& labels,
                                     const std::vector<double>& ids,
                                     const std::vector<double>& wanted) {
  std::map<double, std::int64_t> by_id;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (!by_id.emplace(ids[row], labels[row]).second) {
      return {};
    }
  }
  std::vector<std::int64_t> picked;
  for (const double id : wanted) {
    if (!by_id.contains(id)) {
      return {};
    }
    picked.push_back(by_id.at(id));
  }
  return picked;
}

/// An index without a name is no key: pandas keeps it when it shuffles samples and labels alike.
std::vector<std::int64_t> match_ids(std::vector<std::int64_t> labels, const TableNotes& own,
                                    const TableNotes& samples, const std::string& file,
                                    InputFiles& files) {
  const bool samples_have_ids = !samples.row_ids.empty();
  const bool agree = samples_have_ids ? own.row_ids == samples.row_ids
                                      : !own.has_named_ids || std::ranges::is_sorted(own.row_ids);
  if (own.row_ids.empty() || agree) {
    return labels;
  }
  std::vector<double> wanted = samples.row_ids;
  if (!samples_have_ids) {
    wanted.resize(labels.size());
    std::iota(wanted.begin(), wanted.end(), std::ranges::min(own.row_ids) == 1 ? 1 : 0);
  }
  std::vector<std::int64_t> picked =
      own.has_named_ids ? pick_by_id(labels, own.row_ids, wanted) : std::vector<std::int64_t>{};
  if (picked.empty()) {
    files.add_warnings(
        {fmt::format("The ids in {} are not those of the samples in their order. Its labels are "
                     "taken row by row.",
                     quote(file))});
    return labels;
  }
  if (!samples.has_named_ids) {
    files.add_warnings({fmt::format(
        "The ids in {} are out of order. Each label goes to the sample with that number.",
        quote(file))});
  }
  return picked;
}

}  // namespace

std::vector<std::int64_t> read_labels(const FileName& file, const SampleSource& source,
                                      InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  if (!source.file_names.empty() && lower_case(file.path).ends_with(".csv")) {
    if (const auto known = read_labels_by_file(bytes, file.path); !known.empty()) {
      return look_up(known, source.file_names, file.path);
    }
  }
  const Array table = read_label_table(bytes, file.path, source);
  files.add_warnings(table.notes().warnings);
  return match_ids(labels_in(table, find_label_column(table).value_or(0), file.path), table.notes(),
                   source.notes, file.path, files);
}

}  // namespace spikeloom
