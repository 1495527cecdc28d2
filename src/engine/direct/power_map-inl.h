// One step of z^p + c on vectors. Compiled once for each target, hence the guard that flips.
#if defined(CARDIOID_ENGINE_POWER_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CARDIOID_ENGINE_POWER_MAP_INL_H
#undef CARDIOID_ENGINE_POWER_MAP_INL_H
#else
#define CARDIOID_ENGINE_POWER_MAP_INL_H
#endif

#include <bit>

#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {

/// z^exponent for an exponent of 1 or more.
HWY_INLINE Complex raised(const Complex& z, int exponent) {
  Complex result = z;
  for (unsigned bit = std::bit_floor(static_cast<unsigned>(exponent)) >> 1; bit != 0; bit >>= 1) {
    result = square(result);
    if ((exponent & bit) != 0) result = times(result, z);
  }
  return result;
}

/// A kPower of 0 takes the power at run time. z comes out the same with and without the slope.
template <int kPower>
struct PowerMap {
  int any_power;

  [[nodiscard]] HWY_INLINE int power() const { return kPower != 0 ? kPower : any_power; }

  HWY_INLINE void step(Complex& z, const Complex& c) const {
    if constexpr (kPower == 2) {
      const Real twice_re = z.re + z.re;
      const Real partial = hn::NegMulAdd(z.im, z.im, c.re);
      z.im = hn::MulAdd(twice_re, z.im, c.im);
      z.re = hn::MulAdd(z.re, z.re, partial);
    } else if constexpr (kPower == 3) {
      const Real re2 = z.re * z.re;
      const Real im2 = z.im * z.im;
      z.re = hn::MulAdd(z.re, hn::NegMulAdd(all(3), im2, re2), c.re);
      z.im = hn::MulAdd(z.im, hn::MulSub(all(3), re2, im2), c.im);
    } else {
      const Complex w = raised(z, power());
      z = {w.re + c.re, w.im + c.im};
    }
  }

  /// Carries dz through the step that z is about to take.
  HWY_INLINE void step_slope(const Complex& z, Complex& dz, Real c_slope) const {
    Complex factor = {z.re + z.re, z.im + z.im};
    if constexpr (kPower != 2) factor = times(raised(z, power() - 1), all(power()));
    dz = {hn::NegMulAdd(factor.im, dz.im, hn::MulAdd(factor.re, dz.re, c_slope)),
          hn::MulAdd(factor.im, dz.re, factor.re * dz.im)};
  }
};

/// The main cardioid and the period-2 disc of z^2 + c. Rounding moves their edges by about one ulp.
HWY_INLINE Mask in_main_components(const Complex& c) {
  const Real im2 = c.im * c.im;
  const Real from_cusp = c.re - all(0.25);
  const Real q = hn::MulAdd(from_cusp, from_cusp, im2);
  const Real from_disc = c.re + all(1);
  return hn::Or(hn::Lt(q * (q + from_cusp), all(0.25) * im2),
                hn::Lt(hn::MulAdd(from_disc, from_disc, im2), all(0.0625)));
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
