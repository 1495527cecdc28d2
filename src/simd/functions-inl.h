// Elementary functions of any double: Highway's, with the ends of their ranges filled in. Compiled once for each
// target, hence the guard that flips.
#if defined(CARDIOID_SIMD_FUNCTIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CARDIOID_SIMD_FUNCTIONS_INL_H
#undef CARDIOID_SIMD_FUNCTIONS_INL_H
#else
#define CARDIOID_SIMD_FUNCTIONS_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {

/// The slow way, for the rare vector that is out of range.
inline HWY_NOINLINE Real lane_by_lane(Real x, double (*function)(double)) {
  std::array<double, kLanes> lanes{};
  store(x, lanes.data());
  for (double& lane : lanes) lane = function(lane);
  return load(lanes.data());
}

/// Only the lanes outside `usual` take the slow result, so that no lane's result depends on the others.
HWY_INLINE Real mended(Mask usual, Real fast, Real x, double (*function)(double)) {
  return hn::AllTrue(kReal, usual) ? fast : select(usual, fast, lane_by_lane(x, function));
}

HWY_INLINE Real exp_of(Real x) {
  const Mask usual = hn::Lt(hn::Abs(x), all(100));
  return mended(usual, hn::Exp(kReal, select(usual, x, all(0))), x, [](double one) { return std::exp(one); });
}

HWY_INLINE Real any_log_of(Real x) {
  const Mask usual = hn::And(hn::Gt(x, all(1e-300)), hn::Lt(x, all(1e300)));
  return mended(usual, hn::Log(kReal, select(usual, x, all(1))), x, [](double one) { return std::log(one); });
}

template <bool kCosine>
HWY_INLINE Real sine_of(Real x) {
  const Mask usual = hn::Lt(hn::Abs(x), all(39000));
  const Real safe = select(usual, x, all(0));
  return mended(usual, kCosine ? hn::Cos(kReal, safe) : hn::Sin(kReal, safe), x,
                [](double one) { return kCosine ? std::cos(one) : std::sin(one); });
}

/// Both zeros of y lie on the upper side of the cut.
HWY_INLINE Real atan2_of(Real y, Real x) {
  const Real across = hn::Abs(x);
  const Real up = hn::Abs(y);
  const Mask steep = hn::Gt(up, across);
  const Real larger = select(steep, up, across);
  Real angle = hn::Atan(kReal, select(steep, across, up) / select(hn::Eq(larger, all(0)), all(1), larger));
  angle = select(steep, all(std::numbers::pi / 2) - angle, angle);
  angle = select(hn::Lt(x, all(0)), all(std::numbers::pi) - angle, angle);
  return select(hn::Lt(y, all(0)), hn::Neg(angle), angle);
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
