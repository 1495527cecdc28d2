#include "support.h"

#include <numbers>

#include "text/text.h"

namespace cardioid::test {

Scene scene_of(std::string_view words) {
  std::vector<Assignment> assignments;
  for (const std::string_view word : split(words, ' ')) {
    if (word.empty()) continue;
    const std::size_t equals = word.find('=');
    assignments.push_back({std::string(word.substr(0, equals)), std::string(word.substr(equals + 1)), {}});
  }
  return with_settings(Scene(), assignments);
}

RunOptions on(const std::string& simd, int threads, bool shortcuts) {
  RunOptions options;
  options.simd = simd;
  options.threads = threads;
  options.shortcuts = shortcuts;
  return options;
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

PlainOrbit plain_orbit(const Scene& scene, PlainComplex point) {
  const PlainComplex c = scene.julia ? PlainComplex(std::stold(scene.julia->re), std::stold(scene.julia->im)) : point;
  PlainComplex z = scene.julia ? point : 0;
  PlainComplex dz = scene.julia ? 1 : 0;
  const long double radius = scene.radius;
  for (std::int64_t n = 1; n <= *scene.iterations; ++n) {
    PlainComplex one_short = z;
    for (int i = 2; i < scene.power; ++i) one_short *= z;
    dz = static_cast<long double>(scene.power) * one_short * dz + (scene.julia ? 0.0L : 1.0L);
    z = one_short * z + c;
    if (z.real() * z.real() + z.imag() * z.imag() <= radius * radius) continue;
    const long double log_size = std::log(std::abs(z));
    return {n, n + 1 - std::log(log_size / std::log(radius)) / std::log(scene.power),
            std::abs(z) * log_size / std::abs(dz), std::arg(z) / (2 * std::numbers::pi_v<long double>)};
  }
  return {};
}

PlainComplex plain_point(const Scene& scene, long double x, long double y) {
  const long double step = 4 / (std::stold(*scene.zoom) * scene.height);
  const PlainComplex offset(x + 0.5L - scene.width / 2.0L, scene.height / 2.0L - y - 0.5L);
  return PlainComplex(std::stold(scene.center->re), std::stold(scene.center->im)) +
         offset * std::polar(step, scene.rotate * std::numbers::pi_v<long double> / 180);
}

bool is_stable(const Scene& scene, int x, int y) {
  const std::int64_t count = plain_orbit(scene, plain_point(scene, x, y)).count;
  for (int i = 0; i < 8; ++i) {
    const PlainComplex nudge = std::polar(1e-3L, i * std::numbers::pi_v<long double> / 4);
    if (plain_orbit(scene, plain_point(scene, x + nudge.real(), y + nudge.imag())).count != count) return false;
  }
  return true;
}

}  // namespace cardioid::test
