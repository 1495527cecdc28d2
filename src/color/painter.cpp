#include "cardioid/painter.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numbers>

#include "cardioid/error.h"
#include "color/basin_colors.h"
#include "color/linear_light.h"
#include "color/lookup.h"
#include "color/value_curve.h"
#include "simd/lane_array.h"

namespace cardioid {
namespace {

static_assert(std::endian::native == std::endian::little, "packed colours and raw data assume it");

void copy_row(const std::uint32_t* colors, std::size_t size, std::uint8_t* rgb) {
  // Four bytes at a time, each write covering the spare byte of the one before.
  for (std::size_t x = 0; x + 1 < size; ++x) std::memcpy(rgb + 3 * x, colors + x, 4);
  std::memcpy(rgb + 3 * (size - 1), colors + size - 1, 3);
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
  Field field;
  Coloring coloring;
  SimdTarget target;
  ValueCurve curve;
  ColorScale scale;
  std::optional<Shader> shader;
  std::optional<BasinColors> basins;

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
  if (probe.smooth.size() != probe.count.size()) throw InputError("the probe must hold smooth counts");
  const bool shaded = scene.shading > 0 && scene.coloring != Coloring::kMembership;
  const ValueCurve curve(scene);
  Samples curved = probe;
  for (double& value : curved.smooth) value = curve(value);
  state_ = std::make_shared<State>(
      State{field(scene), scene.coloring, find_simd_target(simd), curve, fit_scale(scene, curved),
            shaded ? std::optional(Shader(scene)) : std::nullopt,
            BasinColors::apply_to(scene) ? std::optional(BasinColors(scene, probe)) : std::nullopt});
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

  const bool by_count = state.coloring == Coloring::kBanded || state.coloring == Coloring::kMembership;
  const double* values = by_count ? nullptr : (by_distance(state.coloring) ? samples.distance : samples.smooth).data();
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
    look_up_colors(state.target, state.scale, samples.count.data(), curved.empty() ? values : curved.data(), size,
                   colors.data());
  }
  for (int y = 0; y < height; ++y) {
    if (per_pixel == 1 && !state.shader) {
      copy_row(colors.at(y * width), width, &rgb[y * stride]);
    } else {
      state.average(samples, colors.data(), per_pixel, y, &rgb[y * stride]);
    }
  }
}

Painter Painter::toward(const Painter& other, double share) const {
  const auto state = std::make_shared<State>(*state_);
  move_toward(other.state_->scale, share, state->scale);
  if (state->basins && other.state_->basins) state->basins->move_toward(*other.state_->basins, share);
  Painter between = *this;
  between.state_ = state;
  return between;
}

Rgb Painter::color_of(double value) const {
  const std::int64_t escaped = 1;
  if (state_->coloring == Coloring::kBanded) value = std::floor(value);
  if (state_->basins) return unpack(state_->basins->at(0, value));
  value = state_->curve(value);
  std::uint32_t color = 0;
  look_up_colors(state_->target, state_->scale, &escaped, &value, 1, &color);
  return unpack(color);
}

}  // namespace cardioid
