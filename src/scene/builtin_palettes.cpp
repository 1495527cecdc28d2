#include <algorithm>
#include <cmath>
#include <numbers>

#include "cardioid/palette.h"
#include "text/text.h"

namespace cardioid {
namespace {

Palette stops(std::string_view list) {
  Palette palette;
  for (const std::string_view color : split(list, ' ')) palette.colors.push_back(parse_color(color));
  return palette;
}

// Dave Green's cubehelix, with D3's hue convention.
Rgb cubehelix(double hue_degrees, double saturation, double lightness) {
  const double angle = (hue_degrees + 120) * std::numbers::pi / 180;
  const double amplitude = saturation * lightness * (1 - lightness);
  const auto channel = [&](double by_cosine, double by_sine) {
    const double value = lightness + amplitude * (by_cosine * std::cos(angle) + by_sine * std::sin(angle));
    return static_cast<std::uint8_t>(std::lround(255 * std::clamp(value, 0.0, 1.0)));
  };
  return {channel(-0.14861, 1.78277), channel(-0.29227, -0.90649), channel(1.97294, 0)};
}

Palette rainbow() {
  constexpr int kColors = 256;
  Palette palette;
  for (int i = 0; i < kColors; ++i) {
    const double t = static_cast<double>(i) / kColors;
    const double from_middle = std::abs(t - 0.5);
    palette.colors.push_back(cubehelix(360 * t - 100, 1.5 - 1.5 * from_middle, 0.8 - 0.9 * from_middle));
  }
  return palette;
}

Palette valentine() {
  constexpr int kHalf = 96;
  Palette palette;
  for (const Palette& half : {stops("#720929 #fdfcfc"), stops("#a4caec #010202")}) {
    for (int i = 0; i < kHalf; ++i) palette.colors.push_back(half.ramp(i / (kHalf - 1.0)));
  }
  return palette;
}

// Every fifth entry of the colour map by Nathaniel Smith, Stefan van der Walt and Eric Firing (CC0).
Palette viridis() {
  return stops(
      "#440154 #46085c #471063 #481769 #481d6f #482475 #472a7a #46307e #453781 #433d84 #414287 #3f4889 #3d4e8a "
      "#3a538b #38598c #355e8d #33638d #31688e #2e6d8e #2c718e #2a768e #297b8e #27808e #25848e #23898e #218e8d "
      "#20928c #1f978b #1e9c89 #1fa188 #21a585 #24aa83 #28ae80 #2eb37c #35b779 #3dbc74 #46c06f #50c46a #5ac864 "
      "#65cb5e #70cf57 #7cd250 #89d548 #95d840 #a2da37 #b0dd2f #bddf26 #cae11f #d8e219 #e5e419 #f1e51d #fde725");
}

}  // namespace

const std::vector<NamedPalette>& builtin_palettes() {
  static const std::vector<NamedPalette> palettes = {
      {"dusk", "night blue through cream to amber and plum",
       stops("#0a0f2e #12265e #1a4a94 #2b7bbd #62b2d8 #b4e0e6 #fcf5df #fbd679 #f5a238 #dc632c #a12f42 #561a4e "
             "#24113f")},
      {"rainbow", "D3's cubehelix rainbow", rainbow()},
      {"valentine", "crimson to white, then sky blue to black", valentine()},
      {"temperature", "blue, white, red", stops("blue white red")},
      {"viridis", "purple to yellow, even in lightness", viridis()},
      {"gray", "black to white", stops("black white")},
      {"ember", "coals and flame", stops("#0c0404 #4a0d0a #a3210c #e8650f #fbb832 #fff3c4 #c98a3c #5c2a14")},
      {"glacier", "deep water and ice", stops("#04121f #0a3354 #14668f #3fa9c4 #a8e3e8 #f6fdff #7f9fc4 #27396b")},
      {"moss", "forest greens and lichen", stops("#08140d #173d22 #3a7334 #86ad48 #e3e6a0 #c4a45a #70502c #2b2316")},
      {"orchid", "violet, pink and mint", stops("#150826 #45186e #9333a8 #e26bb4 #ffd6dc #a5ecd5 #3c9fb0 #22407a")},
  };
  return palettes;
}

}  // namespace cardioid
