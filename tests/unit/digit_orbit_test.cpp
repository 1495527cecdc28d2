#include "engine/jump/digit_orbit.h"

#include <gtest/gtest.h>

#include <random>

#include "cardioid/run.h"

namespace cardioid::test {
namespace {

// The orbit of a c near i doubles an error every 0.8 steps. So after about as many steps as there are bits, its
// leading digits are right only if every digit was right at every step.
void expect_orbit(const BigComplex& c, std::int64_t bits, std::int64_t steps, const std::string& simd) {
  DigitOrbit orbit(c, bits, find_simd_target(simd));
  BigComplex z;
  for (std::int64_t n = 0; n < steps && std::abs(z.to_complex()) < 1e10; ++n) {
    const std::int64_t tapered = std::min(bits, bits + 70 - n * 5 / 4);
    z = {BigFloat((z.re + z.im) * (z.re - z.im), tapered + 64) + c.re,
         BigFloat(z.re * z.im, tapered + 64).scaled(1) + c.im};
    const Complex64 got = orbit.step(tapered).narrow();
    ASSERT_LE(std::abs(got - z.to_complex()), 1e-14 * std::abs(got)) << simd << " " << bits << " bits, step " << n;
  }
}

TEST(DigitOrbit, MatchesMpfrAtEveryLength) {
  std::mt19937 random(3);
  for (const std::string& simd : simd_targets()) {
    for (std::int64_t bits = 100; bits < 12000 && simd != "scalar"; bits = bits * 8 / 7) {
      // -2 is as unstable, and its neighbours on the real axis fill their digits at once.
      std::string digits = "-1.";
      for (std::int64_t i = 0; i < bits / 3; ++i) digits += static_cast<char>(i < 3 ? '9' : '0' + random() % 10);
      expect_orbit({{digits, bits + 200}, BigFloat(WideReal(1.3, -bits * 3 / 4))}, bits, bits * 3 / 4 - 50, simd);
      expect_orbit({BigFloat(WideReal(1.7, 80 - bits)), BigFloat(1, bits + 200)}, bits, (bits - 80) * 4 / 5, simd);
    }
  }
}

TEST(DigitOrbit, RegularDigitsDoNotUpsetTheRounding) {
  // Every digit of this number is nearly as large as a digit can be.
  const std::int64_t bits = 40000;
  const BigFloat regular = BigFloat(0x1p20 - 1, bits) / BigFloat(0x1p21 - 1);
  for (const std::string& simd : simd_targets()) {
    if (simd == "scalar") continue;
    DigitSquarer squarer(find_simd_target(simd), 2000);
    Points z(squarer.fitting(2000));
    std::fill_n(z.re.data(), z.size, 0x1p20 - 1);
    std::fill_n(z.im.data(), z.size, 0x1p20 - 1);
    EXPECT_FALSE(squarer.square(z, z, z.size, 21));
    expect_orbit({BigFloat() - regular, regular}, bits, 20, simd);
  }
}

}  // namespace
}  // namespace cardioid::test
