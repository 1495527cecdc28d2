#include "verify/pixel_ball.h"

namespace cardioid {
namespace {

constexpr std::int64_t kOffsetBits = 128;

BigComplex turned(const BigComplex& z, double degrees) {
  BigFloat angle(0, kOffsetBits);
  mpfr_const_pi(angle.get(), MPFR_RNDN);
  angle = angle * BigFloat(degrees) / BigFloat(180.0);
  BigFloat sine = angle;
  BigFloat cosine = angle;
  mpfr_sin_cos(sine.get(), cosine.get(), angle.get(), MPFR_RNDN);
  return {z.re * cosine - z.im * sine, z.re * sine + z.im * cosine};
}

BigComplex offset_of(const Scene& scene, const Frame& frame, double right, double up) {
  BigComplex offset{frame.step_x * BigFloat(right), frame.step_y * BigFloat(scene.flip ? -up : up)};
  offset = turned(offset, -scene.stretch_angle);
  offset = {offset.re * BigFloat(scene.stretch), offset.im / BigFloat(scene.stretch)};
  return turned(turned(offset, scene.stretch_angle), scene.rotate);
}

}  // namespace

Ball pixel_ball(const Scene& scene, const Frame& frame, double degree, int x, int y) {
  const BigComplex offset = offset_of(scene, frame, x + 0.5 - scene.width / 2.0, scene.height / 2.0 - y - 0.5);
  const WideLinear spread =
      linear_of(offset_of(scene, frame, 1e-3, 0).to_wide(), offset_of(scene, frame, 0, 1e-3).to_wide());
  // A Julia sample near the critical point comes out at a power of its distance from it.
  const auto depth = static_cast<double>(std::max<std::int64_t>(0, -least_gain(spread).exponent));
  const auto bits = static_cast<std::int64_t>(depth * (scene.julia ? std::min(degree, 64.0) : 1)) + 80;
  return {{BigFloat(frame.center.re, bits) + BigFloat(offset.re, std::min(bits, kOffsetBits)),
           BigFloat(frame.center.im, bits) + BigFloat(offset.im, std::min(bits, kOffsetBits))},
          spread,
          most_gain(spread).scaled(-40)};
}

}  // namespace cardioid
