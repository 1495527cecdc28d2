#include "scene/recurrence.h"

#include <algorithm>
#include <cmath>

#include "formula/formula.h"
#include "formula/translate.h"

namespace cardioid {

Recurrence recurrence_of(const Scene& scene) {
  const Formula* builtin = builtin_formula(scene.formula);
  Recurrence recurrence;
  if (scene.formula == kNewton) {
    recurrence.roots = roots_of(scene.polynomial, scene.power);
    recurrence.obstacle = "the division in Newton's method";
    recurrence.working_radius = scene.radius;
    return recurrence;
  }
  recurrence.step_expression = parse_expression(builtin != nullptr ? builtin->expression : scene.formula);
  recurrence.start_expression = parse_expression(scene.start);
  Translation step = translate(recurrence.step_expression, scene.power);
  Translation start = translate(recurrence.start_expression, scene.power);
  recurrence.step = std::move(step.program);
  recurrence.start = std::move(start.program);

  const double degree = step.facts.back().degree;
  recurrence.degree = degree > 1 ? degree : 2;
  const bool from_zero = start.facts.back().value == 0.0;
  recurrence.is_power_map = scene.formula == "mandelbrot" && from_zero;
  recurrence.obstacle = !step.obstacle.empty()   ? step.obstacle
                        : start.obstacle.empty() ? ""
                                                 : start.obstacle + " of the start";
  recurrence.working_radius =
      builtin != nullptr ? std::min(scene.radius, std::exp2(480.0 / scene.power)) : scene.radius;
  return recurrence;
}

}  // namespace cardioid
