#include "color/lookup.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "color/lookup.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, so that each target gets its own.
#include <hwy/contrib/math/math-inl.h>

#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {
namespace {

constexpr std::size_t kBlock = 256;
// Beyond any clamped value. It is finite, since the scalar target narrows infinities to finite floats.
constexpr float kUnescaped = -0x1p120F;

// Counts need doubles until the origin or the whole trips are taken off. Floats then do, at twice the lanes.
HWY_INLINE void reduce(const ColorScale& scale, const std::int64_t* counts, const double* values, float* reduced) {
  const hn::Rebind<float, RealTag> narrow;
  const Real per_unit = all(1 / scale.unit);
  for (std::size_t i = 0; i < kBlock; i += kLanes) {
    const Whole count = load(counts + i);
    Real value = (values != nullptr ? load(values + i) : to_real(count)) - all(scale.origin);
    if (!scale.logarithmic) value = hn::NegMulAdd(hn::Floor(value * per_unit), all(scale.unit), value);
    value = hn::Clamp(value * per_unit, all(-1e30), all(1e30));
    hn::StoreU(hn::DemoteTo(narrow, select(less(count, all_whole(0)), all(kUnescaped), value)), narrow, reduced + i);
  }
}

HWY_INLINE void look_up_block(const ColorScale& scale, const std::int64_t* counts, const double* values,
                              std::uint32_t* colors) {
  std::array<float, kBlock> reduced;
  reduce(scale, counts, values, reduced.data());

  const hn::ScalableTag<float> floats;
  const hn::RebindToUnsigned<decltype(floats)> packed;
  const auto one = hn::Set(floats, 1);
  const auto gain = hn::Set(floats, static_cast<float>(scale.gain));
  const auto offset = hn::Set(floats, static_cast<float>(scale.offset));
  const auto steps = hn::Set(floats, static_cast<float>(scale.table.size() - 1));
  for (std::size_t i = 0; i < kBlock; i += hn::Lanes(floats)) {
    auto place = hn::LoadU(floats, reduced.data() + i);
    const auto unescaped = hn::Eq(place, hn::Set(floats, kUnescaped));
    place = hn::IfThenZeroElse(hn::Or(unescaped, hn::IsNaN(place)), place);
    if (scale.logarithmic) place = hn::CopySign(hn::Log(floats, one + hn::Abs(place)), place);
    place = hn::MulAdd(place, gain, offset);
    if (scale.wraps) place = place - hn::Floor(place);
    const auto index = hn::NearestInt(hn::Clamp(place, hn::Zero(floats), one) * steps);
    const auto color = hn::GatherIndex(packed, scale.table.data(), index);
    hn::StoreU(hn::IfThenElse(hn::RebindMask(packed, unescaped), hn::Set(packed, scale.interior), color), packed,
               colors + i);
  }
}

}  // namespace

void look_up(const ColorScale& scale, const std::int64_t* counts, const double* values, std::size_t size,
             std::uint32_t* colors) {
  std::size_t i = 0;
  for (; i + kBlock <= size; i += kBlock) {
    look_up_block(scale, counts + i, values != nullptr ? values + i : nullptr, colors + i);
  }
  if (i == size) return;
  std::array<std::int64_t, kBlock> last_counts{};
  std::array<double, kBlock> last_values{};
  std::array<std::uint32_t, kBlock> last_colors{};
  std::copy(counts + i, counts + size, last_counts.begin());
  if (values != nullptr) std::copy(values + i, values + size, last_values.begin());
  look_up_block(scale, last_counts.data(), values != nullptr ? last_values.data() : nullptr, last_colors.data());
  std::copy_n(last_colors.begin(), size - i, colors + i);
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {

void look_up_colors(SimdTarget target, const ColorScale& scale, const std::int64_t* counts, const double* values,
                    std::size_t size, std::uint32_t* colors) {
  CARDIOID_FOR_TARGET(target, look_up)(scale, counts, values, size, colors);
}

}  // namespace cardioid
#endif
