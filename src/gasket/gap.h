#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace cardioid::gasket {

/// The unevaluated sum of two doubles, good for 106 bits. Rounding errors grow with the square of the length of a
/// chain of circles, and chains into a point of contact run to millions, so plain doubles would drift by pixels.
struct DoubleDouble {
  double high = 0;
  double low = 0;
};

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const double sum = a.high + b.high;
  const double from_b = sum - a.high;
  const double rest = (a.high - (sum - from_b)) + (b.high - from_b) + (a.low + b.low);
  const double high = sum + rest;
  return {high, rest - (high - sum)};
}

/// A circle as its curvature k, and k times its centre. For a line that product is the unit normal that points away
/// from the gasket. Descartes' theorem is linear in these, so whole curvatures stay whole.
struct Disc {
  DoubleDouble k;
  DoubleDouble kx;
  DoubleDouble ky;

  /// Exact for plus or minus a power of two.
  [[nodiscard]] Disc times(double factor) const {
    const auto scale = [factor](DoubleDouble a) { return DoubleDouble{a.high * factor, a.low * factor}; };
    return {scale(k), scale(kx), scale(ky)};
  }
};

inline Disc operator+(const Disc& a, const Disc& b) { return {a.k + b.k, a.kx + b.kx, a.ky + b.ky}; }
inline Disc operator-(const Disc& a, const Disc& b) { return a + b.times(-1); }

/// Two circles touch all of a, b and c. Given one, returns the other.
inline Disc other_touching(const Disc& a, const Disc& b, const Disc& c, const Disc& known) {
  return (a + b + c).times(2) - known;
}

/// The curved triangle between three touching circles, and the circle in it that touches all three.
struct Gap {
  std::array<Disc, 3> sides;
  Disc inner;
  /// That of `inner`.
  std::int64_t generation = 1;

  /// One of the three gaps that `inner` leaves: the one away from that side.
  [[nodiscard]] Gap child(int side) const {
    const Disc& a = sides[(side + 1) % 3];
    const Disc& b = sides[(side + 2) % 3];
    return {{a, b, inner}, other_touching(a, b, inner, sides[side]), generation + 1};
  }

  /// The circle through the three corners. If its curvature is positive, it holds the gap.
  [[nodiscard]] Disc bound() const { return (inner - (sides[0] + sides[1] + sides[2])).times(0.5); }

  /// False only on the wide side of two small circles in an enclosing one, where circles grow before they shrink.
  [[nodiscard]] bool inner_is_largest() const {
    return inner.k.high >= std::max({sides[0].k.high, sides[1].k.high, sides[2].k.high});
  }
};

}  // namespace cardioid::gasket
