#include "color/resample.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "color/linear_light.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "color/resample.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, so that each target gets its own.
#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {
namespace {

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;

constexpr FloatTag kFloats;
constexpr IntTag kInts;

// The sRGB byte of a light from 0 to 1, within 0.2 before rounding. Gathering from a table is several times slower.
HWY_INLINE Ints encoded(Floats light) {
  const Floats root = hn::Sqrt(light);
  Floats curve = hn::Zero(kFloats);
  CARDIOID_UNROLL
  for (const float term : {-78.9588F, 214.9523F, -240.9705F, 369.2234F, -9.437F})
    curve = hn::MulAdd(curve, root, hn::Set(kFloats, term));
  const auto dark = hn::Lt(light, hn::Set(kFloats, 0.0031308F));
  return hn::NearestInt(hn::IfThenElse(dark, light * hn::Set(kFloats, 12.92F * 255), curve));
}

template <int Shift>
HWY_INLINE Floats light_of(const std::array<Ints, 4>& texels, const std::array<Floats, 4>& weights) {
  constexpr float kUnit = 1.0F / (kFullRoot << Shift);
  Floats light = hn::Zero(kFloats);
  CARDIOID_UNROLL
  for (std::size_t i = 0; i < 4; ++i) {
    const Floats root = hn::ConvertTo(kFloats, hn::And(texels[i], hn::Set(kInts, kFullRoot << Shift)));
    light = hn::MulAdd(root * root, weights[i], light);
  }
  return light * hn::Set(kFloats, kUnit * kUnit);
}

HWY_INLINE Ints wrapped(Ints index, Ints size) { return index - hn::IfThenZeroElse(hn::Lt(index, size), size); }

// One step's places among the texels. Each stage is a short loop of its own, so that its turns overlap.
class alignas(64) Step {
 public:
  HWY_INLINE void locate(const TexelGrid grid, const float* columns, const float* rows) {
    const Ints width = hn::Set(kInts, grid.columns);
    const Ints height = hn::Set(kInts, grid.rows);
    const Ints pitch = hn::Set(kInts, grid.columns + 1);
    for (std::size_t i = 0; i < kResampleStep; i += hn::Lanes(kFloats)) {
      const Floats x = hn::MulAdd(hn::LoadU(kFloats, columns + i), hn::ConvertTo(kFloats, width),
                                  hn::Set(kFloats, grid.column_shift));
      const Floats y =
          hn::MulAdd(hn::LoadU(kFloats, rows + i), hn::Set(kFloats, grid.row_scale), hn::Set(kFloats, grid.row_shift));
      const Ints column = hn::ConvertTo(kInts, x);
      const Ints row = hn::ConvertTo(kInts, y);
      hn::Store(x - hn::ConvertTo(kFloats, column), kFloats, &right_[i]);
      hn::Store(y - hn::ConvertTo(kFloats, row), kFloats, &down_[i]);
      // Twice, since a place and a shift can each round up to a whole turn.
      const Ints left = wrapped(wrapped(column, width), width);
      hn::Store(hn::Mul(wrapped(row, height), pitch) + left, kInts, &upper_[i]);
      hn::Store(hn::Mul(wrapped(row + hn::Set(kInts, 1), height), pitch) + left, kInts, &lower_[i]);
    }
  }

  // Meanwhile the texels of a later step come from memory.
  HWY_INLINE void blend(const std::uint32_t* texels, const Step& later, std::uint32_t* colors) const {
    // Plain loads of pairs, which are quicker than gathers.
    alignas(64) std::array<std::int32_t, 2 * kResampleStep> upper;
    alignas(64) std::array<std::int32_t, 2 * kResampleStep> lower;
    for (std::size_t i = 0; i < kResampleStep; ++i) {
      std::memcpy(&upper[2 * i], texels + upper_[i], 2 * sizeof *texels);
      std::memcpy(&lower[2 * i], texels + lower_[i], 2 * sizeof *texels);
    }
    alignas(64) std::array<std::array<float, kResampleStep>, 3> lights;
    const Floats one = hn::Set(kFloats, 1);
    for (std::size_t i = 0; i < kResampleStep; i += hn::Lanes(kFloats)) {
      std::array<Ints, 4> four;
      hn::LoadInterleaved2(kInts, &upper[2 * i], four[0], four[1]);
      hn::LoadInterleaved2(kInts, &lower[2 * i], four[2], four[3]);
      const Floats right = hn::Load(kFloats, &right_[i]);
      const Floats down = hn::Load(kFloats, &down_[i]);
      const std::array<Floats, 4> weights = {(one - right) * (one - down), right * (one - down), (one - right) * down,
                                             right * down};
      hn::Store(light_of<0>(four, weights), kFloats, &lights[0][i]);
      hn::Store(light_of<10>(four, weights), kFloats, &lights[1][i]);
      hn::Store(light_of<20>(four, weights), kFloats, &lights[2][i]);
      prefetch(texels, &later.upper_[i]);
    }
    for (std::size_t i = 0; i < kResampleStep; i += hn::Lanes(kFloats)) {
      const auto byte = [&](std::size_t channel) HWY_ATTR { return encoded(hn::Load(kFloats, &lights[channel][i])); };
      hn::StoreU(byte(0) + hn::ShiftLeft<8>(byte(1)) + hn::ShiftLeft<16>(byte(2)), kInts,
                 reinterpret_cast<std::int32_t*>(colors + i));
      prefetch(texels, &later.lower_[i]);
    }
  }

 private:
  HWY_INLINE static void prefetch(const std::uint32_t* texels, const std::int32_t* indices) {
    CARDIOID_UNROLL
    for (std::size_t lane = 0; lane < hn::MaxLanes(kFloats); ++lane) __builtin_prefetch(texels + indices[lane]);
  }

  // The index of the left texel of each pair.
  std::array<std::int32_t, kResampleStep> upper_;
  std::array<std::int32_t, kResampleStep> lower_;
  std::array<float, kResampleStep> right_;
  std::array<float, kResampleStep> down_;
};

}  // namespace

void resample_steps(const TexelGrid& grid, const float* columns, const float* rows, std::size_t size,
                    std::uint32_t* colors) {
  std::array<Step, 2> steps;
  steps[0].locate(grid, columns, rows);
  for (std::size_t at = 0, now = 0; at < size; at += kResampleStep, now ^= 1) {
    const std::size_t next = std::min(at + kResampleStep, size - kResampleStep);
    steps[now ^ 1].locate(grid, columns + next, rows + next);
    steps[now].blend(grid.texels, steps[now ^ 1], colors + at);
  }
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {
namespace {

std::array<std::uint32_t, 256> roots_of_bytes() {
  std::array<std::uint32_t, 256> roots{};
  for (std::size_t byte = 0; byte < roots.size(); ++byte) {
    const double light = LinearLight::tables().decode(static_cast<std::uint8_t>(byte));
    roots[byte] = static_cast<std::uint32_t>(std::lround(kFullRoot * std::sqrt(light / LinearLight::kFull)));
  }
  return roots;
}

}  // namespace

void to_texels(const std::uint8_t* rgb, std::size_t size, std::uint32_t* texels) {
  static const std::array<std::uint32_t, 256> roots = roots_of_bytes();
  for (std::size_t i = 0; i < size; ++i, rgb += 3)
    texels[i] = roots[rgb[0]] | roots[rgb[1]] << 10 | roots[rgb[2]] << 20;
}

void halve_texels(const std::uint32_t* upper, const std::uint32_t* lower, std::size_t size, std::uint32_t* texels) {
  for (std::size_t i = 0; i < size; ++i) {
    const auto mean = [&](int shift) {
      const auto light = [shift](std::uint32_t texel) {
        const auto root = static_cast<float>(static_cast<std::int32_t>(texel >> shift & kFullRoot));
        return root * root;
      };
      const float sum = light(upper[2 * i]) + light(upper[2 * i + 1]) + light(lower[2 * i]) + light(lower[2 * i + 1]);
      // Half the root, rounded in whole numbers so that the loop vectorises.
      return (static_cast<std::int32_t>(std::sqrt(sum)) + 1) >> 1 << shift;
    };
    texels[i] = static_cast<std::uint32_t>(mean(0) | mean(10) | mean(20));
  }
}

void resample(SimdTarget target, const TexelGrid& grid, const float* columns, const float* rows, std::size_t size,
              std::uint32_t* colors) {
  CARDIOID_FOR_TARGET(target, resample_steps)(grid, columns, rows, size, colors);
}

}  // namespace cardioid
#endif
