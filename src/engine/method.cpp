#include "engine/method.h"

#include "cardioid/error.h"
#include "engine/direct/direct_evaluator.h"
#include "engine/jump/jump_evaluator.h"

namespace cardioid {
namespace {

// Jumps need a narrow view and a long orbit to pay.
constexpr std::int64_t kWidestJumpingExponent = -22;
constexpr double kMostJumpingCost = 0.7;

}  // namespace

std::unique_ptr<Evaluator> choose_evaluator(const Scene& scene, const Grid& grid, SimdTarget target,
                                            const RunOptions& options) {
  const bool doubles_do = DirectEvaluator::suffices(scene, grid);
  if (options.shortcuts && !scene.julia && (!doubles_do || grid.unit_exponent() <= kWidestJumpingExponent)) {
    const Landings landings = find_landings(scene, grid, JumpEvaluator::needs_of(scene, grid), options);
    std::unique_ptr<JumpEvaluator> jumps = JumpEvaluator::make(scene, grid, target, landings);
    if (jumps && (!doubles_do || jumps->relative_cost() < kMostJumpingCost)) return jumps;
  }
  if (doubles_do) return std::make_unique<DirectEvaluator>(scene, grid, target);
  throw InputError("zoom: this view is beyond what doubles can draw exactly; zoom out");
}

}  // namespace cardioid
