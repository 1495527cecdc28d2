#pragma once

#include "engine/batch.h"
#include "engine/evaluator.h"
#include "engine/jump/jump_table.h"
#include "simd/target.h"

namespace cardioid {

/// The samples whose z has grown too large for any jump, ready for plain steps.
struct Arrivals {
  Arrivals(std::size_t room, bool with_slope) : z(room), dz(with_slope ? room : 0), t(room), count(room), slot(room) {}

  std::size_t size = 0;
  Points z;
  Points dz;
  /// The offset from the centre, in grid units.
  Points t;
  LaneArray<std::int64_t> count;
  /// The sample's index in its batch.
  LaneArray<std::int64_t> slot;
};

/// Takes each sample through its jumps. Those that reach the limit or a cycle first get their count in `out`.
/// Throws Cancelled.
Arrivals follow_jumps(SimdTarget target, const JumpTable& table, int power, Points offsets, const Request& request,
                      Escapes& out);

}  // namespace cardioid
