#include "gasket/lettering.h"

#include <array>
#include <cmath>
#include <numbers>

namespace cardioid::gasket {
namespace {

constexpr double kSpacing = 0.24;
constexpr double kDegreesASegment = 7.5;

struct Straight {
  char letter;
  Segment segment;
};

struct Arc {
  char letter;
  double x, y, x_radius, y_radius, from_degrees, to_degrees;
};

// Digits fill a box from (0, 0) to (0.6, 1).
constexpr auto kStraights = std::to_array<Straight>({
    {'0', {0, 0.36, 0, 0.64}},
    {'0', {0.6, 0.36, 0.6, 0.64}},
    {'1', {0.3, 0, 0.3, 1}},
    {'1', {0.3, 1, 0.03, 0.8}},
    {'2', {0.514, 0.54, 0.02, 0}},
    {'2', {0.02, 0, 0.6, 0}},
    {'3', {0.23, 0.53, 0.3, 0.53}},
    {'4', {0.47, 0, 0.47, 1}},
    {'4', {0.47, 1, -0.02, 0.27}},
    {'4', {-0.02, 0.27, 0.62, 0.27}},
    {'5', {0.54, 1, 0.11, 1}},
    {'5', {0.11, 1, 0.061, 0.546}},
    {'6', {0.046, 0.459, 0.39, 1}},
    {'7', {0.01, 1, 0.59, 1}},
    {'7', {0.59, 1, 0.19, 0}},
    {'9', {0.554, 0.541, 0.21, 0}},
    {'-', {0, 0.45, 0.42, 0.45}},
    {'e', {0, 0.36, 0.6, 0.36}},
});

constexpr auto kArcs = std::to_array<Arc>({
    {'0', 0.3, 0.64, 0.3, 0.36, 0, 180},
    {'0', 0.3, 0.36, 0.3, 0.36, 180, 360},
    {'2', 0.3, 0.72, 0.28, 0.28, 165, -40},
    {'3', 0.3, 0.765, 0.26, 0.235, 158, -90},
    {'3', 0.3, 0.265, 0.29, 0.265, 90, -162},
    {'5', 0.28, 0.32, 0.31, 0.32, 135, -148},
    {'6', 0.3, 0.3, 0.3, 0.3, 0, 360},
    {'8', 0.3, 0.77, 0.25, 0.23, 0, 360},
    {'8', 0.3, 0.27, 0.295, 0.27, 0, 360},
    {'9', 0.3, 0.7, 0.3, 0.3, 0, 360},
    {'.', 0.03, 0.025, 0.025, 0.025, 0, 360},
    {'e', 0.3, 0.36, 0.3, 0.36, 0, 320},
});

double width_of(char letter) {
  if (letter == '.') return 0.06;
  return letter == '1' || letter == '-' ? 0.42 : 0.6;
}

void append_arc(const Arc& arc, double left, std::vector<Segment>& strokes) {
  const double sweep = arc.to_degrees - arc.from_degrees;
  const int count = static_cast<int>(std::ceil(std::abs(sweep) / kDegreesASegment));
  Segment segment;
  for (int i = 0; i <= count; ++i) {
    const double angle = (arc.from_degrees + sweep * i / count) * std::numbers::pi / 180;
    segment = {segment.x1, segment.y1, left + arc.x + arc.x_radius * std::cos(angle),
               arc.y + arc.y_radius * std::sin(angle) - 0.5};
    if (i > 0) strokes.push_back(segment);
  }
}

}  // namespace

double text_width(std::string_view text) {
  double width = -kSpacing;
  for (const char letter : text) width += width_of(letter) + kSpacing;
  return width;
}

std::vector<Segment> text_strokes(std::string_view text) {
  std::vector<Segment> strokes;
  double left = -text_width(text) / 2;
  for (const char letter : text) {
    for (const auto& [owner, s] : kStraights) {
      if (owner == letter) strokes.push_back({left + s.x0, s.y0 - 0.5, left + s.x1, s.y1 - 0.5});
    }
    for (const Arc& arc : kArcs) {
      if (arc.letter == letter) append_arc(arc, left, strokes);
    }
    left += width_of(letter) + kSpacing;
  }
  return strokes;
}

}  // namespace cardioid::gasket
