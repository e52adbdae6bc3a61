#include "base/bins.hpp"

#include <algorithm>
#include <bit>

namespace spikeloom {

Bins::Bins(std::size_t rows, Ticks least_width)
    : rows_(rows),
      shift_(static_cast<int>(std::bit_width(least_width - 1))),
      amounts_(rows * most) {}

void Bins::spread(std::size_t row, Ticks begin, Ticks end, double rate) {
  reach(end);
  while (begin < end) {
    const Ticks stop = std::min(end, (bin_of(begin) + 1) << shift_);
    amounts_[bin_of(begin) * rows_ + row] +=
        static_cast<float>(rate * static_cast<double>(stop - begin));
    begin = stop;
  }
}

std::vector<double> Bins::totals() const {
  std::vector<double> sums(rows_);
  for (std::size_t bin = 0; bin < most; ++bin) {
    for (std::size_t row = 0; row < rows_; ++row) {
      sums[row] += at(row, bin);
    }
  }
  return sums;
}

void Bins::widen() {
  for (std::size_t bin = 0; bin < most / 2; ++bin) {
    for (std::size_t row = 0; row < rows_; ++row) {
      amounts_[bin * rows_ + row] = static_cast<float>(at(row, 2 * bin) + at(row, 2 * bin + 1));
    }
  }
  std::ranges::fill(std::span(amounts_).subspan(amounts_.size() / 2), 0);
  ++shift_;
}

void Bins::absorb(Bytes& bytes) {
  Bins other(rows_, 1);
  bytes.get(other.shift_, other.amounts_);
  while (shift_ != other.shift_) {
    (shift_ < other.shift_ ? *this : other).widen();
  }
  std::ranges::transform(amounts_, other.amounts_, amounts_.begin(), std::plus{});
}

}  // namespace spikeloom
