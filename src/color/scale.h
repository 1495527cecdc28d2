#pragma once

#include <cstdint>
#include <vector>

#include "cardioid/samples.h"
#include "cardioid/scene.h"
#include "color/packed.h"

namespace cardioid {

/// Every colour mode in one form: a value is placed along a curve, and the place picks a colour from a table.
///   place = gain * curve((value - origin) / unit) + offset
struct ColorScale {
  /// Straight, or sign(x) log(1 + |x|).
  bool logarithmic = false;
  double origin = 0;
  double unit = 1;
  double gain = 1;
  double offset = 0;
  /// Places wrap round the table, or else stop at its ends.
  bool wraps = true;
  /// Packed colours for places 0 to 1, both included.
  std::vector<std::uint32_t> table;
  std::uint32_t interior = 0;

  [[nodiscard]] double place_of(double value) const;
};

/// Fits the scene's colour settings to the counts that the probe found.
ColorScale fit_scale(const Scene& scene, const Samples& probe);

/// Of the smooth counts that escaped.
double median_of(const Samples& probe);

}  // namespace cardioid
