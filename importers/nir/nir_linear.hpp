#pragma once

#include "importers/graphs/builder.hpp"
#include "importers/nir/nir_graph.hpp"

namespace spikeloom::graphs {

/// One node's fields, with errors that name the node.
class NirFields {
 public:
  NirFields(const Hdf5File& file, const NirNode& node, const Builder& builder)
      : file_(file), path_(node.path + "/"), builder_(builder) {}

  bool has(const char* field) const { return file_.has(path_ + field); }
  const Hdf5File::Dataset& operator[](const char* field) const { return file_.at(path_ + field); }
  Extents counts(const char* field) const { return file_.counts(path_ + field); }
  /// A value for each element.
  std::vector<double> each(const char* field, const Extents& extents) const;
  std::vector<double> each_or_infinite(const char* field, const Extents& extents) const;
  /// One count for each of `axes`, or one for all.
  Extents per_axis(const char* field, std::size_t axes, std::int64_t otherwise) const;

 private:
  std::vector<double> spread(const char* field, const Hdf5File::Dataset& dataset,
                             const Extents& extents) const;

  const Hdf5File& file_;
  std::string path_;
  const Builder& builder_;
};

/// What a node without state makes of its input. Throws InputError for an unknown type.
Signal apply_linear_node(const std::string& type, const NirFields& fields, Signal input,
                         Builder& builder);

}  // namespace spikeloom::graphs
