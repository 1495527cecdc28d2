#pragma once

#include <cstdint>
#include <random>
#include <string>

#include "cardioid/cardioid.h"

namespace cardioid::test {

struct TrueOrbit {
  std::int64_t count = -1;
  double smooth = -1;
};

/// The textbook loop in MPFR for a built-in formula, at a position in pixels of a view with a centre and a zoom.
TrueOrbit true_orbit(const Scene& scene, double x, double y);

/// Renders the scene, which must have a limit, and compares some pixels with true_orbit. A count may differ only where
/// it changes within 1/1000 pixel, and a smooth count only by what a move of that much would change it.
/// Returns what is wrong, or nothing.
std::string fault_against_mpfr(const Scene& scene, int pixels, const RunOptions& options = {});

/// log10 of the zoom.
double zoom_digits(const Scene& scene);

/// Zooms in from the scene's view, again and again towards detail, until the zoom has this many digits.
/// The result has a limit that suits it.
Scene descend(Scene scene, double digits, std::mt19937& random);

}  // namespace cardioid::test
