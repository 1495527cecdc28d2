#pragma once

#include <memory>

#include "cardioid/run.h"
#include "cardioid/scene.h"
#include "engine/evaluator.h"
#include "simd/target.h"

namespace cardioid {

/// The fastest evaluator that keeps the exactness promise for this view. The grid must outlive it.
std::unique_ptr<Evaluator> choose_evaluator(const Scene& scene, const Grid& grid, SimdTarget target,
                                            const RunOptions& options);

}  // namespace cardioid
