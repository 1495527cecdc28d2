// The curves and the slope's scale are Kalles Fraktaler's, so that its files keep their colours.
#include "color/value_curve.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cardioid {

double transferred(Transfer transfer, double x) {
  switch (transfer) {
    case Transfer::kLinear:
      break;
    case Transfer::kSquareRoot:
      return std::sqrt(x);
    case Transfer::kCubeRoot:
      return std::cbrt(x);
    case Transfer::kFourthRoot:
      return std::sqrt(std::sqrt(x));
    case Transfer::kLog:
      return std::log(std::max(x, 1.0));
    case Transfer::kLogLog:
      return std::log1p(std::log1p(x));
    case Transfer::kArctangent:
      return std::atan(x);
  }
  return x;
}

// The smooth count changes by 1 / (distance log p) a pixel. Slopes are those of a picture 640 wide.
ValueCurve::ValueCurve(const Scene& scene)
    : coloring_(scene.coloring),
      transfer_(scene.transfer),
      least_count_(static_cast<double>(scene.least_count)),
      slope_at_one_pixel_(2 * std::numbers::sqrt2 / std::log(scene.power) * scene.width / 640) {}

bool ValueCurve::is_identity() const {
  return transfer_ == Transfer::kLinear && least_count_ == 0 && coloring_ != Coloring::kSlope;
}

double ValueCurve::operator()(double value) const {
  if (coloring_ == Coloring::kDistance) return transferred(transfer_, value);
  if (coloring_ == Coloring::kSlope) {
    const double slope = slope_at_one_pixel_ / std::max(value, 1e-300);
    return std::min(transferred(transfer_, transfer_ == Transfer::kLog ? 1 + slope : slope), kSteepest);
  }
  if (least_count_ > 0) value = std::max(value, least_count_);
  // Curves start at the first count, which is 1.
  return transfer_ == Transfer::kLinear ? value : transferred(transfer_, std::max(value - 1, 0.0));
}

}  // namespace cardioid
