#include "cardioid/painter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "cardioid/error.h"
#include "color/basin_colors.h"
#include "color/lead_in.h"
#include "color/linear_light.h"
#include "color/lookup.h"
#include "color/value_curve.h"
#include "simd/lane_array.h"

namespace cardioid {
namespace {

Samples curved_probe(Samples probe, const ValueCurve& curve) {
  if (probe.smooth.size() != probe.count.size()) throw InputError("the probe must hold smooth counts");
  for (double& value : probe.smooth) value = curve(value);
  return probe;
}

// A histogram's table suits one view alone, so a lead-in goes by the logarithmic mode, which starts at the same colour.
Scene without_histogram(Scene scene) {
  if (scene.coloring == Coloring::kHistogram) scene.coloring = Coloring::kLog;
  return scene;
}

// Lights the surface whose height rises towards the set.
class Shader {
 public:
  explicit Shader(const Scene& scene)
      : light_x_(static_cast<float>(scene.shading * std::cos(scene.light * std::numbers::pi / 180))),
        light_y_(static_cast<float>(scene.shading * std::sin(scene.light * std::numbers::pi / 180))) {}

  // From -1 in full shadow to 1 in full light.
  [[nodiscard]] float brightness(const Samples& samples, std::size_t i, int per_pixel) const {
    // Slopes finer than the samples would only sparkle.
    const auto resolved = static_cast<float>(std::min(1.0, 2 * samples.distance[i] * per_pixel));
    return resolved * (samples.normal_x[i] * light_x_ + samples.normal_y[i] * light_y_);
  }

  [[nodiscard]] static std::uint32_t shade(std::uint32_t light, float brightness) {
    const auto value = static_cast<float>(light);
    if (brightness <= 0) return static_cast<std::uint32_t>(value * (1 + 0.88F * brightness));
    // Dark colours cannot show light by scaling alone, so the side that faces it gets a sheen of white.
    const float lit =
        value * (1 + 0.6F * brightness) + LinearLight::kFull * 0.015F * brightness * brightness * brightness;
    return std::min(static_cast<std::uint32_t>(lit), LinearLight::kFull);
  }

 private:
  float light_x_;
  float light_y_;
};

}  // namespace

struct Painter::State {
  Scene scene;
  Samples probe;
  Field field;
  SimdTarget target;
  ValueCurve curve;
  ColorScale scale;
  std::optional<Shader> shader;
  std::optional<BasinColors> basins;
  std::optional<LeadIn> lead_in;

  [[nodiscard]] ColorScale lead_scale() const { return fit_scale(without_histogram(scene), probe); }

  void look_up(const std::int64_t* counts, const double* values, std::size_t size, std::uint32_t* colors) const {
    if (lead_in) return lead_in->look_up(target, scale, counts, values, size, colors);
    look_up_colors(target, scale, counts, values, size, colors);
  }

  void average(const Samples& samples, const std::uint32_t* colors, int per_pixel, int y, std::uint8_t* rgb) const {
    const LinearLight& tables = LinearLight::tables();
    const auto share = static_cast<std::uint32_t>(per_pixel * per_pixel);
    for (int x = 0; x < samples.width / per_pixel; ++x) {
      std::array<std::uint32_t, 3> sum{};
      for (int row = y * per_pixel; row < (y + 1) * per_pixel; ++row) {
        const std::size_t first =
            static_cast<std::size_t>(row) * samples.width + static_cast<std::size_t>(x) * per_pixel;
        for (std::size_t i = first; i < first + per_pixel; ++i) {
          const float brightness = shader ? shader->brightness(samples, i, per_pixel) : 0;
          for (std::size_t channel = 0; channel < 3; ++channel) {
            const std::uint32_t light = tables.decode(static_cast<std::uint8_t>(colors[i] >> 8 * channel));
            sum[channel] += shader ? Shader::shade(light, brightness) : light;
          }
        }
      }
      for (const std::uint32_t total : sum) *rgb++ = tables.encode((total + share / 2) / share);
    }
  }
};

Painter::Painter(const Scene& scene, const Samples& probe, std::string_view simd) {
  validate(scene);
  const bool shaded = scene.shading > 0 && scene.coloring != Coloring::kMembership;
  const ValueCurve curve(scene);
  const Samples curved = curved_probe(probe, curve);
  state_ = std::make_shared<State>(
      State{scene, curved, field(scene), find_simd_target(simd), curve, fit_scale(scene, curved),
            shaded ? std::optional(Shader(scene)) : std::nullopt,
            BasinColors::apply_to(scene) ? std::optional(BasinColors(scene, probe)) : std::nullopt, std::nullopt});
}

bool Painter::needs_probe(const Scene& scene) {
  return scene.coloring == Coloring::kLog || scene.coloring == Coloring::kHistogram ||
         ((scene.coloring == Coloring::kSmooth || BasinColors::apply_to(scene)) && !scene.cycle);
}

Field Painter::field(const Scene& scene) {
  if (scene.coloring == Coloring::kMembership) return Field::kCount;
  if (by_distance(scene.coloring) || scene.shading > 0) return Field::kDistance;
  return scene.coloring == Coloring::kBanded ? Field::kCount : Field::kSmooth;
}

void Painter::paint(const Samples& samples, int per_pixel, std::span<std::uint8_t> rgb, std::size_t stride) const {
  const State& state = *state_;
  const std::size_t size = samples.count.size();
  if (size == 0) return;
  const bool has_smooth = samples.smooth.size() == size;
  const bool has_distance =
      samples.distance.size() == size && samples.normal_x.size() == size && samples.normal_y.size() == size;
  if ((state.field >= Field::kSmooth && !has_smooth) || (state.field == Field::kDistance && !has_distance) ||
      (state.basins && samples.root.size() != size)) {
    throw InputError("the samples lack a field that this colouring needs");
  }
  if (per_pixel < 1 || per_pixel > Scene::kMaxSamples || samples.width < per_pixel || samples.height < per_pixel ||
      size != static_cast<std::size_t>(samples.width) * samples.height) {
    throw InputError("the samples do not make a block of pixels");
  }
  const auto width = static_cast<std::size_t>(samples.width / per_pixel);
  const int height = samples.height / per_pixel;
  if (rgb.size() < (height - 1) * stride + 3 * width) throw InputError("the pixels do not fit their buffer");

  const bool by_count = state.scene.coloring == Coloring::kBanded || state.scene.coloring == Coloring::kMembership;
  const double* values =
      by_count ? nullptr : (by_distance(state.scene.coloring) ? samples.distance : samples.smooth).data();
  std::vector<double> curved(state.curve.is_identity() ? 0 : size);
  for (std::size_t i = 0; i < curved.size(); ++i) {
    curved[i] = state.curve(by_count ? static_cast<double>(samples.count[i]) : values[i]);
  }
  LaneArray<std::uint32_t> colors(size);
  if (state.basins) {
    for (std::size_t i = 0; i < size; ++i) {
      colors[i] = state.basins->at(samples.root[i], by_count ? static_cast<double>(samples.count[i]) : values[i]);
    }
  } else {
    state.look_up(samples.count.data(), curved.empty() ? values : curved.data(), size, colors.data());
  }
  for (int y = 0; y < height; ++y) {
    if (per_pixel == 1 && !state.shader) {
      unpack_row(colors.at(y * width), width, &rgb[y * stride]);
    } else {
      state.average(samples, colors.data(), per_pixel, y, &rgb[y * stride]);
    }
  }
}

std::vector<ColorMark> Painter::lead_in(std::span<const Samples> probes) const {
  const State& state = *state_;
  if (!needs_probe(state.scene)) return {};
  std::vector<FittedView> views;
  for (const Samples& probe : probes) {
    if (std::ranges::none_of(probe.count, [](std::int64_t count) { return count >= 0; })) continue;
    const Samples curved = curved_probe(probe, state.curve);
    views.push_back({fit_scale(without_histogram(state.scene), curved), median_of(curved)});
    views.back().scale.table = {};
  }
  return marks_between(views, state.lead_scale());
}

Painter Painter::with_lead_in(std::span<const ColorMark> marks) const {
  if (marks.empty()) return *this;
  const auto out_of_order = [](const ColorMark& a, const ColorMark& b) { return !(a.value < b.value); };
  if (marks.size() < 2 || std::ranges::adjacent_find(marks, out_of_order) != marks.end() ||
      !needs_probe(state_->scene)) {
    throw InputError("a lead-in needs two or more marks of rising values, and colours that are fitted to a probe");
  }
  const auto state = std::make_shared<State>(*state_);
  state->lead_in.emplace(state->lead_scale(), marks);
  if (state->basins) state->basins->start_at(marks.front().value);
  Painter led = *this;
  led.state_ = state;
  return led;
}

Rgb Painter::color_of(double value) const {
  const std::int64_t escaped = 1;
  if (state_->scene.coloring == Coloring::kBanded) value = std::floor(value);
  if (state_->basins) return unpack(state_->basins->at(0, value));
  value = state_->curve(value);
  std::uint32_t color = 0;
  state_->look_up(&escaped, &value, 1, &color);
  return unpack(color);
}

}  // namespace cardioid
