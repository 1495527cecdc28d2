#pragma once

#include <vector>

#include "number/wide.h"

namespace cardioid {

/// The highest total degree that kernels evaluate.
inline constexpr int kJumpDegree = 8;

/// A power series in s and t with no constant term. It keeps two degrees beyond kJumpDegree, which measure what a
/// kernel leaves out. It starts as s + t, and until widen() its only term in t is the linear one.
class Series {
 public:
  static constexpr int kDegree = kJumpDegree + 2;

  Series();

  [[nodiscard]] bool is_wide() const { return terms_.size() > kRow + 1; }
  void widen() { terms_.resize(kRow * kRow); }

  /// The coefficient of s^i t^j.
  [[nodiscard]] Complex64 at(int i, int j) const {
    const auto index = static_cast<std::size_t>(j) * kRow + i;
    return index < terms_.size() ? terms_[index] : Complex64();
  }
  [[nodiscard]] Complex64 beta() const { return terms_[kRow]; }
  void add_to_beta(Complex64 change) { terms_[kRow] += change; }

  /// P becomes ((1 + x P)^power - 1) / (power x): a step of the map, over its linear part.
  void compose(Complex64 x, int power);
  /// P(s, t) becomes P(f s, f t) / f.
  void rescale(double f);

  /// The size of the terms beyond kJumpDegree, for |s| and |t| up to these.
  [[nodiscard]] double excess(double s, double t) const;

 private:
  static constexpr int kRow = kDegree + 1;

  [[nodiscard]] int highest_row() const { return is_wide() ? kDegree : 0; }

  std::vector<Complex64> terms_;
};

}  // namespace cardioid
