#pragma once

#include "cardioid/gasket.h"
#include "gasket/box.h"

namespace cardioid::gasket {

/// The width in pixels of the stroke that shows a line or the enclosing circle. It lies outside the gasket.
inline constexpr double kRimPixels = 2;

/// Where the picture lies in the plane. In pixels, (0, 0) is its top left corner and y grows downwards.
struct View {
  /// Fills in what the gasket leaves unset so as to frame `home`. Throws InputError beyond the precision of doubles.
  View(const Gasket& gasket, const Box& home);

  [[nodiscard]] double column(double x) const { return (x - center_x) / step + width / 2.0; }
  [[nodiscard]] double row(double y) const { return height / 2.0 - (y - center_y) / step; }
  [[nodiscard]] Box box(const Rect& rect) const;
  [[nodiscard]] Box box() const { return box({0, 0, width, height}); }

  int width;
  int height;
  double center_x;
  double center_y;
  double zoom;
  /// The side of a pixel.
  double step;
  /// The largest coordinate in play, which sets the size of rounding errors.
  double reach;
  /// Circles smaller than this could not be placed to a hundredth of their radius.
  double last_curvature;
};

}  // namespace cardioid::gasket
