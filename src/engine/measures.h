#pragma once

#include <cstdint>

#include "cardioid/samples.h"
#include "cardioid/scene.h"
#include "engine/batch.h"
#include "engine/grid.h"
#include "simd/target.h"

namespace cardioid {

/// Turns what kernels found into counts, smooth counts and distances, as far as `field` asks.
/// `matrix` is the grid's. Leaves the width and height for the caller to set.
Samples measure(SimdTarget target, const Scene& scene, std::int64_t limit, const Matrix& matrix, Escapes escapes,
                Field field);

}  // namespace cardioid
