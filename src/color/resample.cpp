#include "color/resample.h"

#include <algorithm>
#include <array>
#include <cmath>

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

template <int Shift>
HWY_INLINE Floats weighted(Ints texels, Floats weight, Floats sum) {
  const Floats root = hn::ConvertTo(kFloats, hn::And(hn::ShiftRight<Shift>(texels), hn::Set(kInts, 1023)));
  return hn::MulAdd(root * root, weight, sum);
}

template <int Shift>
HWY_INLINE Ints channel(const std::array<Ints, 4>& texels, const std::array<Floats, 4>& weights,
                        const std::int32_t* bytes) {
  Floats light = hn::Zero(kFloats);
  CARDIOID_UNROLL
  for (std::size_t i = 0; i < 4; ++i) light = weighted<Shift>(texels[i], weights[i], light);
  return hn::GatherIndex(kInts, bytes, hn::NearestInt(hn::Sqrt(light)));
}

HWY_INLINE Ints wrapped(Ints index, Ints size) { return index - hn::IfThenZeroElse(hn::Lt(index, size), size); }

}  // namespace

void resample_run(const TexelGrid& grid, const float* columns, const float* rows, std::size_t size,
                  const std::int32_t* bytes, std::uint32_t* colors) {
  const auto* texels = reinterpret_cast<const std::int32_t*>(grid.texels);
  const Floats column_shift = hn::Set(kFloats, grid.column_shift);
  const Floats row_shift = hn::Set(kFloats, grid.row_shift);
  const Floats one = hn::Set(kFloats, 1);
  const Ints width = hn::Set(kInts, grid.columns);
  const Ints height = hn::Set(kInts, grid.rows);
  const Ints pitch = hn::Set(kInts, grid.columns + 1);
  for (std::size_t i = 0; i < size; i += hn::Lanes(kFloats)) {
    const Floats x = hn::LoadU(kFloats, columns + i) + column_shift;
    const Floats y = hn::LoadU(kFloats, rows + i) + row_shift;
    const Ints column = hn::ConvertTo(kInts, x);
    const Ints row = hn::ConvertTo(kInts, y);
    const Floats right = x - hn::ConvertTo(kFloats, column);
    const Floats down = y - hn::ConvertTo(kFloats, row);

    // Twice, since a place and a shift can each round up to a whole turn.
    const Ints left = wrapped(wrapped(column, width), width);
    const Ints upper = hn::Mul(wrapped(row, height), pitch) + left;
    const Ints lower = hn::Mul(wrapped(row + hn::Set(kInts, 1), height), pitch) + left;
    const std::array<Ints, 4> near = {hn::GatherIndex(kInts, texels, upper), hn::GatherIndex(kInts, texels + 1, upper),
                                      hn::GatherIndex(kInts, texels, lower), hn::GatherIndex(kInts, texels + 1, lower)};
    const std::array<Floats, 4> weights = {(one - right) * (one - down), right * (one - down), (one - right) * down,
                                           right * down};
    const Ints color = channel<0>(near, weights, bytes) + hn::ShiftLeft<8>(channel<10>(near, weights, bytes)) +
                       hn::ShiftLeft<16>(channel<20>(near, weights, bytes));
    hn::StoreU(color, kInts, reinterpret_cast<std::int32_t*>(colors + i));
  }
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {
namespace {

constexpr int kFullRoot = 1023;

struct RootTables {
  RootTables() {
    const LinearLight& light = LinearLight::tables();
    for (std::size_t byte = 0; byte < roots.size(); ++byte) {
      const double share = static_cast<double>(light.decode(static_cast<std::uint8_t>(byte))) / LinearLight::kFull;
      roots[byte] = static_cast<std::uint32_t>(std::lround(kFullRoot * std::sqrt(share)));
    }
    for (std::size_t root = 0; root < bytes.size(); ++root) {
      const double share = static_cast<double>(root * root) / (kFullRoot * kFullRoot);
      bytes[root] = light.encode(static_cast<std::uint32_t>(std::lround(share * LinearLight::kFull)));
    }
  }

  std::array<std::uint32_t, 256> roots{};
  std::array<std::int32_t, kFullRoot + 1> bytes{};
};

const RootTables& root_tables() {
  static const RootTables tables;
  return tables;
}

}  // namespace

void to_texels(const std::uint8_t* rgb, std::size_t size, std::uint32_t* texels) {
  const std::array<std::uint32_t, 256>& roots = root_tables().roots;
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
  CARDIOID_FOR_TARGET(target, resample_run)(grid, columns, rows, size, root_tables().bytes.data(), colors);
}

}  // namespace cardioid
#endif
