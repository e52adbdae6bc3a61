// Products with a constant matrix.

#include <algorithm>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/windows.hpp"

namespace spikeloom::graphs {

namespace {

View swap_last_axes(const View& view) {
  if (view.rank() < 2) {
    return view;
  }
  Extents axes = count_to(std::ssize(view.shape));
  std::swap(axes[axes.size() - 1], axes[axes.size() - 2]);
  return view.transposed(axes);
}

/// Several vectors as an image, with a channel for each of their elements.
View vectors_as_image(const View& vectors) {
  const std::int64_t width = vectors.shape.back();
  Extents places(vectors.shape.begin(), vectors.shape.end() - 1);
  std::erase(places, 1);
  const std::int64_t columns = places.empty() ? 1 : places.back();
  View image = vectors;
  image.batch = {};
  image.shape = {1, size_of(places) / columns, columns, width};
  return image.transposed({0, 3, 1, 2});
}

/// Each vector along the last axis times `matrix`, which has a row for each output.
View times_matrix(const Call& call, const View& vectors, const View& matrix) {
  call.check_within_sample(vectors, vectors.rank() - 1);
  call.check(vectors.rank() > 0 && vectors.size() > 0 && matrix.size() > 0 &&
                 vectors.shape.back() == matrix.shape.back(),
             "a tensor of " + describe_shape(vectors.shape) + " does not fit its matrix");
  const std::int64_t outputs = matrix.shape.front();
  View result;
  if (vectors.size() == vectors.shape.back()) {
    result.signal = std::make_shared<const Signal>(
        call.builder.multiply(call.arranged(vectors), matrix.values(), outputs));
  } else {
    // All the vectors share the weights, as the places of a convolution do.
    const View image = vectors_as_image(vectors);
    const Kernel kernel{.targets = outputs, .weights = matrix.values()};
    result = from_planes(image, call.builder.convolve(as_planes(call, image), kernel))
                 .transposed({0, 2, 3, 1});
  }
  result.shape = vectors.shape;
  result.shape.back() = outputs;
  result.batch = vectors.batch;
  result.whole = vectors.whole;
  return result;
}

/// `left` times the transpose of `right`, which is a constant matrix or vector.
View times_transposed(const Call& call, const View& left, View right) {
  const std::size_t rank = right.rank();
  call.check(right.is_constant(), "it multiplies two matrices that both depend on the samples",
             "One of them must be a constant.");
  call.check(rank > 0, "one of its factors has no axis");
  const Extents matrix{rank == 1 ? 1 : right.shape[rank - 2], right.shape.back()};
  call.check(size_of(matrix) == right.size() && rank <= std::max<std::size_t>(left.rank(), 2),
             "it has a stack of constant matrices", "Only one matrix is supported.");
  right.shape = matrix;
  View result = times_matrix(call, left, right);
  if (rank == 1) {
    result.shape.pop_back();
  }
  return result;
}

/// `left` times the transpose of `right`, of which either is constant.
View matrix_product(const Call& call, const View& left, const View& right) {
  if (right.is_constant()) {
    return times_transposed(call, left, right);
  }
  const View product = times_transposed(call, right, left);
  return left.rank() > 1 && right.rank() > 1 ? swap_last_axes(product) : product;
}

View matmul(Call& call) {
  return matrix_product(call, call.input(0), swap_last_axes(call.input(1)));
}

View gemm(Call& call) {
  const View& a = call.input(0);
  const View& b = call.input(1);
  call.check(a.rank() <= 2 && b.rank() == 2, "its inputs are not matrices", "Flatten them first.");
  const auto scaled = [&call](const View& view, const char* attribute) {
    const double factor = call.node.number(attribute, 1);
    if (factor == 1) {
      return view;
    }
    const std::vector<double> factors(view.signal->size(), factor);
    return view.over(call.builder.scale(*view.signal, factors));
  };
  const View left = call.integer("transA", 0) != 0 ? swap_last_axes(a) : a;
  const View right = call.integer("transB", 0) != 0 ? b : swap_last_axes(b);
  View product = scaled(matrix_product(call, left, right), "alpha");
  return call.has(2) ? call.run("Add", "", {product, scaled(call.input(2), "beta")}) : product;
}

std::optional<View> sequence_layout(Call& call) {
  const View& vectors = call.input(0);
  const bool is_sequence = vectors.rank() > 1 && vectors.size() > vectors.shape.back();
  return is_sequence ? std::optional(vectors_as_image(vectors)) : std::nullopt;
}

}  // namespace

void add_matrix_products(OperatorTable& table) {
  table.insert({
      {"Gemm", {Role::computes, gemm, sequence_layout}},
      {"MatMul", {Role::computes, matmul, sequence_layout}},
  });
}

}  // namespace spikeloom::graphs
