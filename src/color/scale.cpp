#include "color/scale.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "color/value_curve.h"

namespace cardioid {
namespace {

double signed_log(double x) { return std::copysign(std::log1p(std::abs(x)), x); }

double quantile(const std::vector<double>& sorted, double share) {
  return sorted[static_cast<std::size_t>(share * static_cast<double>(sorted.size() - 1))];
}

std::vector<double> sorted_smooth_counts(const Samples& probe) {
  std::vector<double> values;
  for (std::size_t i = 0; i < probe.smooth.size(); ++i) {
    if (probe.count[i] >= 0) values.push_back(probe.smooth[i]);
  }
  // The probe can miss every escaping pixel, and those still need a scale.
  if (values.empty()) values = {1, 100, 1000};
  std::sort(values.begin(), values.end());
  return values;
}

double distorted(double t, double distortion) {
  if (distortion == 0) return t;
  if (distortion < 0) return 1 - distorted(1 - t, -distortion);
  const double squeeze = distortion * std::numbers::ln10;
  return std::log1p(std::expm1(squeeze) * t) / squeeze;
}

// A multiple of the number of stops, so that every stop is in the table exactly.
std::size_t table_steps(const Scene& scene) {
  const std::size_t least = scene.distortion == 0 ? 4096 : 65536;
  const std::size_t stops = scene.palette.colors.size();
  return (least + stops - 1) / stops * stops;
}

// `trips` says how far through the palette each place is.
template <class Trips>
void fill_table(const Scene& scene, bool as_loop, Trips trips, ColorScale& scale) {
  const std::size_t steps = table_steps(scene);
  scale.table.resize(steps + 1);
  for (std::size_t i = 0; i <= steps; ++i) {
    const double t = trips(static_cast<double>(i) / static_cast<double>(steps));
    scale.table[i] = pack(as_loop ? scene.palette.loop(distorted(t - std::floor(t), scene.distortion))
                                  : scene.palette.ramp(distorted(t, scene.distortion)));
  }
}

// Counts have a long upper tail at any depth, so the palette runs along the logarithm of the excess over the lowest.
void center_on(const std::vector<double>& counts, ColorScale& scale) {
  scale.logarithmic = true;
  scale.origin = quantile(counts, 0.005);
  scale.unit = std::max({quantile(counts, 0.5) - scale.origin, (counts.back() - scale.origin) * 1e-4, 1e-3});
}

// As many trips as the view can take before neighbouring pixels stop looking alike.
double calm_gain(const Samples& probe, const std::vector<double>& counts, const ColorScale& scale) {
  constexpr double kCalmChange = 0.004;
  constexpr double kLeastTrips = 0.62;
  // Round a visible interior the palette stops short of its dark end, so that the edge of the set glows.
  const double most_trips = counts.size() < probe.count.size() * 49 / 50 ? kLeastTrips : 1.5;
  const auto place = [&scale](double count) { return signed_log((count - scale.origin) / scale.unit); };
  std::vector<double> changes = {0};
  for (std::size_t i = 0; i + 1 < probe.smooth.size(); i += 2) {
    if (probe.count[i] < 0 || probe.count[i + 1] < 0) continue;
    changes.push_back(std::abs(place(probe.smooth[i]) - place(probe.smooth[i + 1])));
  }
  std::sort(changes.begin(), changes.end());
  const double span = std::max(place(quantile(counts, 0.985)), 0.5);
  return std::clamp(kCalmChange / std::max(quantile(changes, 0.85), 1e-9), kLeastTrips / span, most_trips / span);
}

void fit_histogram(const Scene& scene, const std::vector<double>& counts, bool as_loop, ColorScale& scale) {
  center_on(counts, scale);
  const double first = signed_log((counts.front() - scale.origin) / scale.unit);
  scale.gain = 1 / std::max(signed_log((counts.back() - scale.origin) / scale.unit) - first, 1e-9);
  scale.offset = -first * scale.gain;
  scale.wraps = false;

  // A few dozen quantiles follow the distribution without the probe's own noise.
  constexpr int kQuantiles = 48;
  std::vector<double> places;
  for (int i = 0; i <= kQuantiles; ++i) {
    const double count = quantile(counts, static_cast<double>(i) / kQuantiles);
    places.push_back(scale.gain * signed_log((count - scale.origin) / scale.unit) + scale.offset);
  }
  const auto trips = [&](double place) {
    const auto above = std::upper_bound(places.begin() + 1, places.end() - 1, place);
    const double within = std::clamp((place - above[-1]) / std::max(above[0] - above[-1], 1e-12), 0.0, 1.0);
    const double share = (static_cast<double>(above - places.begin() - 1) + within) / kQuantiles;
    return share * 100 / scene.cycle.value_or(100) + scene.offset;
  };
  fill_table(scene, as_loop, trips, scale);
}

}  // namespace

ColorScale fit_scale(const Scene& scene, const Samples& probe) {
  ColorScale scale;
  scale.interior = pack(scene.interior);
  scale.offset = scene.offset - std::floor(scene.offset);
  const std::vector<double> counts = sorted_smooth_counts(probe);
  // The modes that span a range go once from the first stop to the last, unless told to repeat or shift.
  const bool repeats = scene.cycle || scene.offset != 0;

  switch (scene.coloring) {
    case Coloring::kMembership:
      scale.table = {pack({255, 255, 255})};
      scale.interior = 0;
      return scale;
    case Coloring::kHistogram:
      fit_histogram(scene, counts, repeats, scale);
      return scale;
    case Coloring::kBanded:
      scale.unit = scene.cycle.value_or(static_cast<double>(scene.palette.colors.size()));
      break;
    case Coloring::kSlope:
      scale.unit = scene.cycle.value_or(transferred(scene.transfer, ValueCurve::kSteepest));
      break;
    case Coloring::kSmooth:
      if (scene.cycle) {
        scale.unit = *scene.cycle;
      } else {
        center_on(counts, scale);
        scale.gain = calm_gain(probe, counts, scale);
      }
      break;
    case Coloring::kLog:
      // log(count) where counts start at 1, and the same picture where they start at a million.
      scale.logarithmic = true;
      scale.origin = std::floor(counts.front());
      scale.gain = 1 / std::log1p(scene.cycle.value_or(std::max(counts.back() - scale.origin, 1.0)));
      scale.wraps = repeats;
      break;
    case Coloring::kDistance:
      scale.logarithmic = true;
      // In proportion to the picture, so that a poster looks like its preview.
      scale.unit = std::min(scene.width, scene.height) / 4000.0;
      scale.gain = 1 / std::log1p(scene.cycle.value_or(scale.unit * 4000) / scale.unit);
      scale.wraps = repeats;
      break;
  }
  fill_table(
      scene, scale.wraps, [](double place) { return place; }, scale);
  return scale;
}

double median_of(const Samples& probe) { return quantile(sorted_smooth_counts(probe), 0.5); }

double ColorScale::place_of(double value) const {
  const double units = (value - origin) / unit;
  return gain * (logarithmic ? signed_log(units) : units) + offset;
}

}  // namespace cardioid
