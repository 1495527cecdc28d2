#pragma once

#include "engine/perturb/lone_sample.h"
#include "engine/program/lane_code.h"
#include "simd/target.h"

namespace cardioid {

/// Follows samples at `offsets` from the reference. `code` is the step's offset program, with slopes if the request
/// wants gradients. Throws Cancelled.
Escapes iterate_offsets(SimdTarget target, const Route& route, const LaneCode& code, const Points& offsets,
                        const Request& request);

}  // namespace cardioid
