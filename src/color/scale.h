#pragma once

#include <cstdint>
#include <vector>

#include "cardioid/samples.h"
#include "cardioid/scene.h"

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
};

/// Red is the lowest byte.
constexpr std::uint32_t pack(Rgb color) {
  return std::uint32_t{color.red} | std::uint32_t{color.green} << 8 | std::uint32_t{color.blue} << 16;
}

constexpr Rgb unpack(std::uint32_t color) {
  return {static_cast<std::uint8_t>(color), static_cast<std::uint8_t>(color >> 8),
          static_cast<std::uint8_t>(color >> 16)};
}

/// Fits the scene's colour settings to the counts that the probe found.
ColorScale fit_scale(const Scene& scene, const Samples& probe);

/// Moves a scale `share` of the way to one that was fitted to another probe.
void move_toward(const ColorScale& other, double share, ColorScale& scale);

}  // namespace cardioid
