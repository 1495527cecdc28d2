#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "cardioid/cardioid.h"

namespace cardioid::test {

/// A scene from `name=value` words, such as "center=0,1 zoom=1e20".
Scene scene_of(std::string_view words);

RunOptions on(const std::string& simd, int threads = 0, bool shortcuts = true);

/// The message of the InputError that `action` throws, or "no error".
std::string refusal(const std::function<void()>& action);

using PlainComplex = std::complex<long double>;

struct PlainOrbit {
  std::int64_t count = -1;
  long double smooth = -1;
  /// In units of the plane.
  long double distance = 0;
  long double turns = 0;
};

/// The textbook loop for z^p + c, in long doubles.
PlainOrbit plain_orbit(const Scene& scene, PlainComplex point);

/// The contract's formula for a view with a centre, a zoom and a rotation. Positions are in pixels.
PlainComplex plain_point(const Scene& scene, long double x, long double y);

/// Whether the plain loop gives the pixel's count all round it at 1/1000 pixel, so that the promise applies.
bool is_stable(const Scene& scene, int x, int y);

}  // namespace cardioid::test
