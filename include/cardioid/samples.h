#pragma once

#include <cstdint>
#include <vector>

namespace cardioid {

/// A block of pixels. Row 0 is the top.
struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

/// How much to compute for each sample. Each level includes those before it.
enum class Field { kCount, kRoot, kSmooth, kDistance, kAngle };

/// The numbers behind a block of a picture, row by row. Fields that were not asked for are empty.
struct Samples {
  int width = 0;
  int height = 0;
  /// The first n >= 1 with |z_n| > radius, or -1.
  std::vector<std::int64_t> count;
  /// For Newton basins alone, and then always: the index of the root reached, or -1.
  std::vector<std::int8_t> root;
  /// n + 1 - log(log|z_n| / log radius) / log power, or -1 where the count is.
  std::vector<double> smooth;
  /// The exterior estimate |z| log|z| / |z'| in pixels, or 0 where the count is -1.
  std::vector<double> distance;
  /// The unit vector that points away from the set, rightwards and upwards in the picture. Comes with `distance`.
  std::vector<float> normal_x;
  std::vector<float> normal_y;
  /// The argument of z_n in turns, from 0 to 1, or 0 where the count is -1.
  std::vector<float> angle;
};

}  // namespace cardioid
