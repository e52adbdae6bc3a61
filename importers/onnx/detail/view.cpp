#include "importers/onnx/detail/view.hpp"

#include <algorithm>
#include <numeric>
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

/// In row-major order, for places along axes with these strides.
Order combine_places(const Extents& strides, const std::vector<Order>& places) {
  if (std::ranges::any_of(places, &Order::empty)) {
    return {};
  }
  Order elements{0};
  for (std::size_t axis = 0; axis < places.size(); ++axis) {
    Order longer;
    longer.reserve(elements.size() * places[axis].size());
    for (const std::int64_t first : elements) {
      for (const std::int64_t place : places[axis]) {
        const bool is_padding = first == padding || place == padding;
        longer.push_back(is_padding ? padding : first + place * strides[axis]);
      }
    }
    elements = std::move(longer);
  }
  return elements;
}

}  // namespace

Order count_to(std::int64_t end) {
  Order numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

Order inverse_of(const Order& permutation) {
  Order inverse(permutation.size());
  for (std::int64_t i = 0; i < std::ssize(permutation); ++i) {
    inverse[permutation[i]] = i;
  }
  return inverse;
}

Extents strides_of(const Extents& shape) {
  Extents strides(shape.size(), 1);
  for (std::size_t axis = shape.size(); axis-- > 1;) {
    strides[axis - 1] = strides[axis] * shape[axis];
  }
  return strides;
}

Order elements_at(const Extents& shape, const std::vector<Order>& places) {
  return combine_places(strides_of(shape), places);
}

View View::constant(Tensor tensor) {
  return {
      .shape = tensor.shape,
      .signal = std::make_shared<const Signal>(Signal{tensor.shape, {}, std::move(tensor.values)}),
      .whole = tensor.whole};
}

std::int64_t View::size() const {
  return size_of(shape);
}

Extents View::declared_shape() const {
  Extents declared = shape;
  if (batch.size > 1) {
    declared.at(batch.axis) *= batch.size;
  }
  return declared;
}

bool View::is_permutation() const {
  std::vector<bool> is_seen(order.size());
  for (const std::int64_t element : order) {
    if (element == padding || std::ssize(order) != signal->size() || is_seen[element]) {
      return false;
    }
    is_seen[element] = true;
  }
  return true;
}

View View::over(Signal other) const {
  View result = *this;
  result.signal = std::make_shared<const Signal>(std::move(other));
  result.pending.reset();
  return result.is_constant() && !order.empty() ? result.gather(shape, count_to(size())) : result;
}

View View::gather(Extents new_shape, Order chosen) const {
  for (std::int64_t& element : chosen) {
    element = element == padding || order.empty() ? element : order[element];
  }
  if (is_constant() || chosen.empty()) {
    std::vector<double> gathered(chosen.size());
    std::ranges::transform(chosen, gathered.begin(), [this](std::int64_t element) {
      return element == padding ? 0 : values()[element];
    });
    View result = constant({std::move(new_shape), std::move(gathered), whole});
    result.batch = batch;
    return result;
  }
  if (std::ssize(chosen) == signal->size() && chosen == count_to(signal->size())) {
    chosen.clear();
  }
  return {std::move(new_shape), signal, std::move(chosen), pending, whole, batch};
}

View View::transposed(const Extents& axes) const {
  const Extents own_strides = strides_of(shape);
  Extents new_shape;
  Extents strides;
  std::vector<Order> places;
  for (const std::int64_t axis : axes) {
    new_shape.push_back(shape[axis]);
    strides.push_back(own_strides[axis]);
    places.push_back(count_to(shape[axis]));
  }
  View result = gather(std::move(new_shape), combine_places(strides, places));
  result.batch.axis = batch.size > 1 ? inverse_of(axes).at(batch.axis) : 0;
  return result;
}

}  // namespace spikeloom::graphs
