#include "report/ideal_change.hpp"

#include <fmt/core.h>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "report/summary.hpp"

namespace spikeloom {
namespace {

/// Between the answers, sample by sample.
struct Change {
  std::uint64_t samples = 0;
  double rms = 0;
  double largest = 0;
};

const SampleColumn& answer_column(const Answer& answer) {
  return answer.per_sample.at(answer.answer_column);
}

Change compare(const Answer& answer, const Answer& ideal) {
  Change change;
  if (answer.per_sample.empty()) {
    return change;
  }
  const std::vector<double>& values = answer_column(answer).values;
  const std::vector<double>& ideal_values = answer_column(ideal).values;
  double squares = 0;
  for (std::size_t sample = 0; sample < std::min(values.size(), ideal_values.size()); ++sample) {
    const double difference = std::abs(values[sample] - ideal_values[sample]);
    change.samples += difference > 0 ? 1 : 0;
    change.largest = std::max(change.largest, difference);
    squares += difference * difference;
  }
  change.rms = std::sqrt(ratio(squares, values.size()));
  return change;
}

}  // namespace

Value describe_ideal(const Results& results) {
  if (!results.ideal) {
    return {};
  }
  const IdealRun& ideal = *results.ideal;
  Value summary = Value::Map{{"spike_digest", format_digest(ideal.spike_digest)},
                             {"spikes", ideal.activity.spikes},
                             {"synaptic_ops", ideal.activity.synaptic_ops},
                             {"result", ideal.answer.result}};
  if (!ideal.answer.per_sample.empty()) {
    const SampleColumn& column = answer_column(ideal.answer);
    const Change change = compare(results.answer, ideal.answer);
    summary["change"] = Value::Map{{"of", column.name},
                                   {"samples", change.samples},
                                   {"rms", column.is_category ? Value() : change.rms},
                                   {"largest", column.is_category ? Value() : change.largest}};
  }
  return summary;
}

std::vector<std::string> format_ideal_change(const Results& results) {
  if (!results.ideal) {
    return {};
  }
  const IdealRun& ideal = *results.ideal;
  if (ideal.spike_digest == results.spike_digest) {
    return {"every spike is as in an ideal run"};
  }
  std::vector<std::string> lines{
      fmt::format("the spikes differ from the {} of an ideal run, whose answer is: {}",
                  with_commas(ideal.activity.spikes), ideal.answer.headline)};
  if (!ideal.answer.per_sample.empty()) {
    const SampleColumn& column = answer_column(ideal.answer);
    const Change change = compare(results.answer, ideal.answer);
    lines.push_back(fmt::format("'{}' differs in {} of {}", column.name,
                                with_commas(change.samples),
                                format_count(results.samples, ideal.answer.sample_noun)));
    if (change.samples > 0 && !column.is_category) {
      lines.back() += fmt::format(", by {:.3g} RMS and {:.3g} at most", change.rms, change.largest);
    }
  }
  return lines;
}

}  // namespace spikeloom
