#pragma once

#include <cstdint>

#include "engine/jump/jump_table.h"

namespace cardioid {

/// What a table's errors come to, at worst, over a fixed spread of the view's samples.
struct JumpAudit {
  /// Each is the move of the sample, in pixels, that would change its orbit as much.
  double truncation = 0;
  double rounding = 0;
  /// The work, in plain steps, over the steps that it stands for.
  double relative_cost = 0;
};

/// Follows each sample with its derivative and with running bounds on its errors.
JumpAudit audit_jumps(const Problem& problem, const JumpTable& table, double tolerance);

}  // namespace cardioid
