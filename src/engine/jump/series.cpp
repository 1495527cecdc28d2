#include "engine/jump/series.h"

#include <array>

namespace cardioid {

Series::Series() : terms_(kRow + 1) { terms_[1] = terms_[kRow] = 1; }

void Series::compose(Complex64 x, int power) {
  const int rows = highest_row();
  const std::size_t used = is_wide() ? terms_.size() : kRow;
  std::array<Complex64, kRow * kRow> base;
  std::array<Complex64, kRow * kRow> raised;
  std::copy_n(terms_.begin(), used, base.begin());
  std::copy_n(terms_.begin(), used, raised.begin());

  Complex64 factor = 1;
  for (int exponent = 2; exponent <= std::min(power, kDegree); ++exponent) {
    factor = product(factor, x) * ((power - exponent + 1.0) / exponent);
    // Highest terms first, so that `raised` can be multiplied by the base in place.
    for (int j = rows; j >= 0; --j) {
      for (int i = kDegree - j; i >= 0; --i) {
        Complex64 sum;
        for (int n = 0; n <= j; ++n) {
          for (int m = n == 0 ? 1 : 0; m <= i; ++m) sum += product(base[n * kRow + m], raised[(j - n) * kRow + i - m]);
        }
        raised[j * kRow + i] = sum;
        terms_[j * kRow + i] += product(factor, sum);
      }
    }
  }
}

void Series::rescale(double f) {
  double factor = 1;
  for (int degree = 2; degree <= kDegree; ++degree) {
    // Cut off well above the subnormals, which are slow.
    factor = factor * f < 0x1p-500 ? 0 : factor * f;
    for (int j = 0; j <= std::min(degree, highest_row()); ++j) terms_[j * kRow + degree - j] *= factor;
  }
}

double Series::excess(double s, double t) const {
  std::array<double, kRow> s_to{1};
  for (int i = 1; i < kRow; ++i) s_to[i] = s_to[i - 1] * s;
  double total = 0;
  double t_to = 1;
  for (int j = 0; j <= highest_row(); ++j, t_to *= t) {
    for (int i = std::max(0, kJumpDegree + 1 - j); i <= kDegree - j; ++i) {
      total += size_of(at(i, j)) * s_to[i] * t_to;
    }
  }
  return total;
}

}  // namespace cardioid
