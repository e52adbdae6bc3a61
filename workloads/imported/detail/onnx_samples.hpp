#pragma once

#include "importers/onnx/onnx_graph.hpp"
#include "workloads/samples/image_source.hpp"

namespace spikeloom::graphs {

/// What is done to each value of a file.
struct InputScaling {
  std::optional<double> scale;
  double offset = 0;
};

/// A file's samples for all of a model's inputs.
class OnnxSamples {
 public:
  /// The file decides the extents that `inputs` leave open.
  OnnxSamples(const FileName& file, std::vector<OnnxInput>& inputs, InputScaling scaling,
              InputFiles& files);

  std::int64_t count() const { return tables_.front().count(); }
  /// After scaling, and in the order of the input's own elements.
  std::vector<double> values(std::size_t input, std::int64_t sample) const;
  /// Given if all of an input's values are whole multiples of it.
  std::optional<double> exact_step(std::size_t input) const;
  const TableNotes& notes() const { return tables_.front().array.notes(); }
  /// From a table's column of that name, if it has one.
  std::vector<std::int64_t> labels() const;

 private:
  /// Where an input's values are.
  struct Columns {
    std::size_t table = 0;
    std::vector<std::int64_t> places;  ///< In a row, without its label.
  };

  void read_archive(std::string_view bytes, std::vector<OnnxInput>& inputs);
  void read_table(std::string_view bytes, std::vector<OnnxInput>& inputs);
  void find_columns_by_name(const std::vector<OnnxInput>& inputs);
  void settle_shape(OnnxInput& input, const Extents& stored) const;
  void check_values(const OnnxInput& input, std::size_t index) const;

  std::string file_;
  InputScaling scaling_;
  std::vector<Images> tables_;
  std::vector<Columns> columns_;
};

}  // namespace spikeloom::graphs
