#pragma once

#include <cstdint>
#include <optional>

#include "number/wide.h"

namespace cardioid {

/// Finds discs of c that lie within the Mandelbrot set of z^2 + c, for samples that would take long to meet their
/// cycle.
///
/// The multiplier m of the attracting cycle maps each component of the interior one-to-one onto the unit disc. So by
/// Koebe's quarter theorem the component holds the disc round c of radius (1 - |m|^2) / (4 |dm/dc|).
class InteriorSearch {
 public:
  /// The radius of such a disc round c, if c has a cycle of at most `longest` steps that can be found.
  std::optional<double> radius_at(Complex64 c, std::int64_t longest);

  /// The steps taken since this was last called. Each costs about as much as one of a scalar loop.
  std::int64_t take_steps() { return std::exchange(steps_, 0); }

 private:
  std::optional<double> radius_by_cycle(Complex64 c, Complex64 z, std::int64_t period);

  std::int64_t steps_ = 0;
  // The last cycle that was found, which neighbours commonly share.
  std::int64_t period_ = 0;
  Complex64 on_cycle_;
};

}  // namespace cardioid
