#pragma once

#include <cstddef>
#include <cstdint>

#include "color/scale.h"
#include "simd/target.h"

namespace cardioid {

/// Writes the packed colour of each sample: the interior's where its count is negative, or else that of its value.
/// Without `values`, the counts are the values.
void look_up_colors(SimdTarget target, const ColorScale& scale, const std::int64_t* counts, const double* values,
                    std::size_t size, std::uint32_t* colors);

}  // namespace cardioid
