#include "engine/direct/direct_evaluator.h"

#include <algorithm>
#include <cmath>

#include "engine/recurrence.h"

namespace cardioid {
namespace {

double step_of(const Grid& grid) { return std::ldexp(grid.least_step(), static_cast<int>(grid.unit_exponent())); }

}  // namespace

DirectEvaluator::DirectEvaluator(const Scene& scene, const Grid& grid, SimdTarget target)
    : grid_(grid), target_(target) {
  task_.power = scene.power;
  task_.radius = working_radius(scene);
  (scene.julia ? task_.start_slope : task_.c_slope) = std::ldexp(1.0, static_cast<int>(grid.unit_exponent()));
  if (scene.julia) {
    task_.constant = {BigFloat(scene.julia->re, 53).to_double(), BigFloat(scene.julia->im, 53).to_double()};
  }
  // Calling a near miss a cycle is an error of that size once a period. The cap keeps coarse views from mistaking the
  // slow passage of an orbit past a parabolic point for one.
  task_.cycle_tolerance = std::min(0x1p-44, step_of(grid) * 0x1p-16);
}

bool DirectEvaluator::suffices(const Scene& scene, const Grid& grid) {
  // A step's rounding acts like moving c by an ulp or so, which must stay well inside 1/1000 pixel.
  const double size = std::max(2.0, std::hypot(grid.center().re.to_double(), grid.center().im.to_double()));
  return step_of(grid) >= 0x1p-38 * size * scene.power;
}

Escapes DirectEvaluator::evaluate(const Lattice& lattice, const Request& request) const {
  return evaluate(grid_.points(lattice), request);
}

Escapes DirectEvaluator::evaluate(const Points& points, const Request& request) const {
  return iterate_directly(target_, task_, points, request);
}

}  // namespace cardioid
