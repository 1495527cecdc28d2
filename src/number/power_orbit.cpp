#include "number/power_orbit.h"

#include <bit>

namespace cardioid {
namespace {

// Keeps the allocation, so changing precision at every step costs nothing.
mpfr_ptr cleared(BigFloat& number, std::int64_t bits) {
  mpfr_set_prec(number.get(), bits);
  return number.get();
}

}  // namespace

PowerOrbit::PowerOrbit(const BigComplex& c, int power) : c_(c), power_(power) {}

// Squares z into raised_, which may be z itself.
void PowerOrbit::square(BigComplex& z, std::int64_t bits) {
  mpfr_add(cleared(sum_, bits), z.re.get(), z.im.get(), MPFR_RNDN);
  mpfr_sub(cleared(difference_, bits), z.re.get(), z.im.get(), MPFR_RNDN);
  mpfr_mul(cleared(cross_, bits), z.re.get(), z.im.get(), MPFR_RNDN);
  mpfr_mul(cleared(raised_.re, bits), sum_.get(), difference_.get(), MPFR_RNDN);
  mpfr_mul_2ui(cleared(raised_.im, bits), cross_.get(), 1, MPFR_RNDN);
}

WideComplex PowerOrbit::step(std::int64_t bits) {
  bits = (bits + 8 + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS * GMP_NUMB_BITS;
  BigComplex* base = &z_;
  for (unsigned bit = std::bit_floor(static_cast<unsigned>(power_)) >> 1; bit != 0; bit >>= 1) {
    square(*base, bits);
    base = &raised_;
    if ((power_ & bit) == 0) continue;
    mpfr_fmms(sum_.get(), raised_.re.get(), z_.re.get(), raised_.im.get(), z_.im.get(), MPFR_RNDN);
    mpfr_fmma(cross_.get(), raised_.re.get(), z_.im.get(), raised_.im.get(), z_.re.get(), MPFR_RNDN);
    mpfr_swap(raised_.re.get(), sum_.get());
    mpfr_swap(raised_.im.get(), cross_.get());
  }
  mpfr_add(cleared(z_.re, bits), raised_.re.get(), c_.re.get(), MPFR_RNDN);
  mpfr_add(cleared(z_.im, bits), raised_.im.get(), c_.im.get(), MPFR_RNDN);
  return z_.to_wide();
}

}  // namespace cardioid
