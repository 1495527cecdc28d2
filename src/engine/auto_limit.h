#pragma once

#include <cstdint>

#include "cardioid/run.h"
#include "engine/evaluator.h"

namespace cardioid {

/// The iteration limit past which the picture stops changing, judged from a fixed spread of samples.
std::int64_t find_limit(const Evaluator& evaluator, const Grid& grid, const RunOptions& options);

}  // namespace cardioid
