#pragma once

#include "cardioid/scene.h"

namespace cardioid {

/// Whether the mode's values are distances rather than counts.
constexpr bool by_distance(Coloring coloring) {
  return coloring == Coloring::kDistance || coloring == Coloring::kSlope;
}

/// The curve at x >= 0.
double transferred(Transfer transfer, double x);

/// What happens to a count or a distance before the colour scale places it.
class ValueCurve {
 public:
  /// Where the slope mode's values stop rising.
  static constexpr double kSteepest = 1024;

  explicit ValueCurve(const Scene& scene);

  [[nodiscard]] bool is_identity() const;
  [[nodiscard]] double operator()(double value) const;

 private:
  Coloring coloring_;
  Transfer transfer_;
  double least_count_;
  double slope_at_one_pixel_;
};

}  // namespace cardioid
