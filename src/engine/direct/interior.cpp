#include "engine/direct/interior.h"

#include <cmath>
#include <limits>

namespace cardioid {
namespace {

constexpr int kMostNewtonSteps = 12;
// A little under a quarter, and no tiny discs, so that rounding cannot carry a sample out of its component.
constexpr double kShareOfEstimate = 0.24;
constexpr double kLeastRadius = 0x1p-40;
// A component is about the inverse square of the orbit's growth wide, so beyond this it is too small.
constexpr double kMostSquaredGrowth = 0x1p60;

Complex64 over(Complex64 a, Complex64 b) { return product(a, std::conj(b)) / squared_size(b); }

// `steps` of the map from some z, with derivatives by that z and by c.
struct Lap {
  Complex64 z;
  Complex64 by_z = 1;
  Complex64 by_c = 0;
  Complex64 by_z_z = 0;
  Complex64 by_z_c = 0;
  // Bounds the rounding error of z, in units of that of one step.
  double noise = 0;

  void step(Complex64 c) {
    by_z_c = 2.0 * (product(z, by_z_c) + product(by_z, by_c));
    by_z_z = 2.0 * (product(z, by_z_z) + product(by_z, by_z));
    by_c = 2.0 * product(z, by_c) + 1.0;
    by_z = 2.0 * product(z, by_z);
    noise = 2 * size_of(z) * noise + 1;
    z = product(z, z) + c;
  }
};

}  // namespace

std::optional<double> InteriorSearch::radius_at(Complex64 c, std::int64_t longest) {
  if (period_ > 0) {
    if (const std::optional<double> radius = radius_by_cycle(c, on_cycle_, period_)) return radius;
  }
  // The period is one of the steps at which the orbit of 0 comes nearer to 0 than before, and has not grown much.
  Complex64 z = c;
  double squared_growth = 1;
  double nearest = std::numeric_limits<double>::infinity();
  for (std::int64_t n = 1; n <= longest && squared_growth < kMostSquaredGrowth; ++n, ++steps_) {
    const double norm = squared_size(z);
    squared_growth *= 4 * norm;
    if (norm < nearest) {
      nearest = norm;
      if (const auto radius = squared_growth < 16 ? radius_by_cycle(c, z, n) : std::nullopt) return radius;
    }
    z = product(z, z) + c;
  }
  return std::nullopt;
}

std::optional<double> InteriorSearch::radius_by_cycle(Complex64 c, Complex64 z, std::int64_t period) {
  double last_move = std::numeric_limits<double>::infinity();
  for (int attempt = 0; attempt < kMostNewtonSteps; ++attempt) {
    Lap lap{z};
    for (std::int64_t n = 0; n < period; ++n) lap.step(c);
    steps_ += 2 * period;
    const Complex64 move = over(lap.z - z, 1.0 - lap.by_z);
    if (!(size_of(move) < 2 * last_move)) return std::nullopt;
    last_move = size_of(move);

    // How far z may be from the cycle, and what that may do to the multiplier.
    const double doubt = last_move + 0x1p-50 * lap.noise / size_of(1.0 - lap.by_z);
    const double room = 1 - squared_size(lap.by_z);
    const double multiplier_doubt = doubt * size_of(lap.by_z_z);
    if (room < 0 && multiplier_doubt < -room / 8) return std::nullopt;
    if (!(multiplier_doubt < 1e-4 * room && doubt < 1e-7)) {
      z += move;
      continue;
    }

    // The theorem needs the least period.
    Complex64 later = z;
    for (std::int64_t n = 1; 2 * n <= period; ++n, ++steps_) {
      later = product(later, later) + c;
      if (largest_part(later - z) < 16 * doubt && period % n == 0) return radius_by_cycle(c, z + move, n);
    }
    const Complex64 multiplier_by_c = lap.by_z_c + product(lap.by_z_z, over(lap.by_c, 1.0 - lap.by_z));
    const double radius = kShareOfEstimate * room / size_of(multiplier_by_c);
    if (!(radius > kLeastRadius && radius < 1)) return std::nullopt;
    period_ = period;
    on_cycle_ = z;
    return radius;
  }
  return std::nullopt;
}

}  // namespace cardioid
