#pragma once

#include <cstdint>
#include <span>
#include <vector>
#include "base/bytes.hpp"
#include "base/clock.hpp"

namespace spikeloom {

/// Amounts over time, for many rows. The bins double in width as the run goes on, so their number,
/// and the memory that they take, is bounded.
class Bins {
 public:
  static constexpr std::size_t most = 128;

  Bins(std::size_t rows, Ticks least_width);

  std::size_t rows() const { return rows_; }
  Ticks width() const { return Ticks{1} << shift_; }
  std::size_t bin_of(Ticks time) const { return time >> shift_; }
  double at(std::size_t row, std::size_t bin) const { return amounts_[bin * rows_ + row]; }
  /// Over all time, by row.
  std::vector<double> totals() const;

  void add(std::size_t row, Ticks time, double amount) {
    reach(time);
    amounts_[bin_of(time) * rows_ + row] += static_cast<float>(amount);
  }
  /// Adds `rate` for each tick from `begin` up to `end`.
  void add(std::size_t row, Ticks begin, Ticks end, double rate) {
    // All but a few spans lie within one bin.
    if (const std::size_t bin = bin_of(end); bin == bin_of(begin) && bin < most && begin <= end) {
      amounts_[bin * rows_ + row] += static_cast<float>(rate * static_cast<double>(end - begin));
    } else {
      spread(row, begin, end, rate);
    }
  }
  /// Widens the bins until they cover this time.
  void reach(Ticks time) {
    while (bin_of(time) >= most) {
      widen();
    }
  }

  void pack(Bytes& bytes) const { bytes.put(shift_, amounts_); }
  void absorb(Bytes& bytes);

 private:
  void spread(std::size_t row, Ticks begin, Ticks end, double rate);
  void widen();

  std::size_t rows_;
  int shift_;
  std::vector<float> amounts_;  ///< By bin, since all rows are near the same time.
};

}  // namespace spikeloom
