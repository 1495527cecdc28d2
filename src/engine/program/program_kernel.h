#pragma once

#include "engine/batch.h"
#include "engine/evaluator.h"
#include "engine/program/lane_code.h"
#include "simd/target.h"

namespace cardioid {

/// Any recurrence in plain doubles. A sample's state is z, then its derivatives by the two axes if they are wanted.
struct ProgramTask {
  /// From the sample's point, at inputs 0 and 1, to the first state.
  const LaneCode& start;
  /// From the point and the state, which follows it, to the next state.
  const LaneCode& step;
  double radius;
  double cycle_tolerance;
};

/// Throws Cancelled.
Escapes iterate_program(SimdTarget target, const ProgramTask& task, const Points& points, const Request& request);

}  // namespace cardioid
