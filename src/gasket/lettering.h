#pragma once

#include <string_view>
#include <vector>

// A geometric single-stroke face for numbers: digits, `.`, `-` and `e`. Lengths are in digit heights.
namespace cardioid::gasket {

inline constexpr double kPenRadius = 0.068;

struct Segment {
  double x0 = 0;
  double y0 = 0;
  double x1 = 0;
  double y1 = 0;
};

double text_width(std::string_view text);

/// The path of a round pen that writes the text centred on the origin, with y upwards.
std::vector<Segment> text_strokes(std::string_view text);

}  // namespace cardioid::gasket
