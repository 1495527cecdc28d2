#pragma once

#include <cstddef>
#include <cstdint>

#include "simd/target.h"

// A texel holds the square roots of three channels of linear light, in ten bits each. That keeps every sRGB byte, and
// one multiplication gives the light back.
namespace cardioid {

inline constexpr int kFullRoot = 1023;

/// resample() takes a whole number of steps of this many places.
inline constexpr std::size_t kResampleStep = 64;

/// Texels that wrap round both ways. Each row has one more than `columns`, a copy of its first.
struct TexelGrid {
  const std::uint32_t* texels;
  int columns;
  int rows;
  /// A place's column is a share of `columns`, and its row is in units of this many.
  float row_scale;
  /// Added to every place, in texels. The sums are not negative, and are less than twice the grid's size.
  float column_shift;
  float row_shift;
};

void to_texels(const std::uint8_t* rgb, std::size_t size, std::uint32_t* texels);

/// Writes `size` averages of 2 x 2 texels.
void halve_texels(const std::uint32_t* upper, const std::uint32_t* lower, std::size_t size, std::uint32_t* texels);

/// Writes the packed sRGB colour at each place, bilinear in light. Whole numbers are the middles of texels.
void resample(SimdTarget target, const TexelGrid& grid, const float* columns, const float* rows, std::size_t size,
              std::uint32_t* colors);

}  // namespace cardioid
