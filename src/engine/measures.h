#pragma once

#include <cstdint>

#include "cardioid/samples.h"
#include "engine/batch.h"
#include "engine/problem.h"

namespace cardioid {

/// Turns what kernels found into counts, smooth counts and distances, as far as `field` asks.
/// Leaves the width and height for the caller to set.
Samples measure(const Problem& problem, std::int64_t limit, Escapes escapes, Field field);

}  // namespace cardioid
