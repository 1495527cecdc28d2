#include "engine/measures.h"

#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/measures.cpp"
#include <hwy/foreach_target.h>

#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {
namespace {

// For positive normal numbers, to a relative error of 1e-15. Leaner than a general logarithm, and it takes two a pixel.
HWY_INLINE Real log_of(Real x) {
  const Whole shift = as_whole(all(1)) - as_whole(all(std::numbers::sqrt2 / 2));
  const Whole exponent = exponent_bits(as_real(as_whole(x) + shift)) - all_whole(1023);
  const Real mantissa = as_real(as_whole(x) - hn::ShiftLeft<52>(exponent));
  // log m = 2 atanh s, with |s| < 0.172.
  const Real s = (mantissa - all(1)) / (mantissa + all(1));
  const Real s2 = s * s;
  Real series = all(2.0 / 17);
  CARDIOID_UNROLL
  for (int odd = 15; odd > 0; odd -= 2) series = hn::MulAdd(series, s2, all(2.0 / odd));
  return hn::MulAdd(to_real(exponent), all(std::numbers::ln2), series * s);
}

}  // namespace

// Replaces each |z|^2 by log|z|.
void take_logs(Escapes& escapes) {
  const Real largest = all(std::numeric_limits<double>::max());
  for (std::size_t i = 0; i < escapes.size; i += kLanes) {
    const Real norm = load(escapes.norm.at(i));
    // A far-out first step can overflow; samples that never left hold anything.
    const Real sound = hn::Max(select(hn::Lt(norm, largest), norm, largest), all(4));
    store(all(0.5) * log_of(sound), escapes.norm.at(i));
  }
}

// Replaces each log|z| by the smooth count.
void smooth_counts(Escapes& escapes, double log_radius, double log_power) {
  const Real per_log_radius = all(1 / log_radius);
  const Real per_log_power = all(1 / log_power);
  for (std::size_t i = 0; i < escapes.size; i += kLanes) {
    const Whole count = load(escapes.count.at(i));
    const Real beyond = log_of(load(escapes.norm.at(i)) * per_log_radius);
    const Real smooth = to_real(count) + hn::NegMulAdd(beyond, per_log_power, all(1));
    store(select(less(count, all_whole(0)), all(-1), smooth), escapes.norm.at(i));
  }
}

// Callers see one kind of unescaped sample.
void merge_unescaped(Escapes& escapes) {
  for (std::size_t i = 0; i < escapes.size; i += kLanes) {
    store(hn::Max(load(escapes.count.at(i)), all_whole(-1)), escapes.count.at(i));
  }
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {
namespace {

void add_distances(const Escapes& escapes, const Matrix& matrix, Samples& samples) {
  samples.distance.resize(escapes.size);
  samples.normal_x.resize(escapes.size);
  samples.normal_y.resize(escapes.size);
  for (std::size_t i = 0; i < escapes.size; ++i) {
    if (escapes.count[i] < 0) continue;
    const double right = matrix.re_right * escapes.gradient.re[i] + matrix.im_right * escapes.gradient.im[i];
    const double up = matrix.re_up * escapes.gradient.re[i] + matrix.im_up * escapes.gradient.im[i];
    const double squared = right * right + up * up;
    const double slope = std::isnormal(squared) ? std::sqrt(squared) : std::hypot(right, up);
    // A derivative past the range of doubles leaves the distance at 0.
    if (!std::isfinite(slope)) continue;
    samples.distance[i] = std::min(escapes.norm[i] / slope, std::numeric_limits<double>::max());
    if (slope == 0) continue;
    samples.normal_x[i] = static_cast<float>(right / slope);
    samples.normal_y[i] = static_cast<float>(up / slope);
  }
}

void add_angles(const Escapes& escapes, Samples& samples) {
  samples.angle.resize(escapes.size);
  for (std::size_t i = 0; i < escapes.size; ++i) {
    const double turns = std::atan2(escapes.last.im[i], escapes.last.re[i]) / (2 * std::numbers::pi);
    if (escapes.count[i] >= 0 && !std::isnan(turns)) samples.angle[i] = static_cast<float>(turns - std::floor(turns));
  }
}

// Takes orbits on from the working radius to the scene's.
void extend_to_radius(Escapes& escapes, const Scene& scene, std::int64_t limit) {
  const double log_radius = std::log(scene.radius);
  for (std::size_t i = 0; i < escapes.size; ++i) {
    if (escapes.count[i] < 0) continue;
    for (; escapes.norm[i] <= log_radius; ++escapes.count[i]) {
      escapes.norm[i] *= scene.power;
      if (!escapes.with_gradient) continue;
      escapes.gradient.re[i] *= scene.power;
      escapes.gradient.im[i] *= scene.power;
      const double angle = scene.power * std::atan2(escapes.last.im[i], escapes.last.re[i]);
      escapes.last.re[i] = std::cos(angle);
      escapes.last.im[i] = std::sin(angle);
    }
    if (escapes.count[i] > limit) escapes.count[i] = Escapes::kUndecided;
  }
}

}  // namespace

Samples measure(const Problem& problem, std::int64_t limit, Escapes escapes, Field field) {
  const Scene& scene = problem.scene;
  const SimdTarget target = problem.target;
  const bool stopped_early = problem.recurrence.working_radius < scene.radius;
  if (stopped_early || field >= Field::kSmooth) CARDIOID_FOR_TARGET(target, take_logs)(escapes);
  if (stopped_early) extend_to_radius(escapes, scene, limit);
  CARDIOID_FOR_TARGET(target, merge_unescaped)(escapes);

  Samples samples;
  samples.count.assign(escapes.count.data(), escapes.count.at(escapes.size));
  if (field >= Field::kDistance) add_distances(escapes, problem.grid.matrix(), samples);
  if (field >= Field::kAngle) add_angles(escapes, samples);
  samples.root = std::move(escapes.root);
  if (field >= Field::kSmooth && !samples.root.empty()) {
    samples.smooth = std::move(escapes.smooth);
  } else if (field >= Field::kSmooth) {
    CARDIOID_FOR_TARGET(target, smooth_counts)(escapes, std::log(scene.radius), std::log(problem.recurrence.degree));
    samples.smooth.assign(escapes.norm.data(), escapes.norm.at(escapes.size));
  }
  return samples;
}

}  // namespace cardioid
#endif
