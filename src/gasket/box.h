#pragma once

#include <algorithm>
#include <limits>

namespace cardioid::gasket {

/// A rectangle of the plane. The default one is empty.
struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  double left = kFar;
  double right = -kFar;
  double bottom = kFar;
  double top = -kFar;

  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return top - bottom; }
  /// The largest coordinate, without its sign.
  [[nodiscard]] double reach() const { return std::max({-left, right, -bottom, top}); }

  /// Grows to hold a disc.
  void include(double x, double y, double radius) {
    *this = {std::min(left, x - radius), std::max(right, x + radius), std::min(bottom, y - radius),
             std::max(top, y + radius)};
  }

  [[nodiscard]] bool meets(double x, double y, double radius) const {
    const double dx = std::max({left - x, x - right, 0.0});
    const double dy = std::max({bottom - y, y - top, 0.0});
    return dx * dx + dy * dy <= radius * radius;
  }
};

}  // namespace cardioid::gasket
