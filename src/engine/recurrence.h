#pragma once

#include <algorithm>
#include <cmath>

#include "cardioid/scene.h"

namespace cardioid {

/// The radius that kernels test against: the scene's, or less where |z|^2 would overflow one step beyond it.
/// Out there c no longer matters and log|z| just multiplies by the power, so the remaining steps need no iteration.
inline double working_radius(const Scene& scene) { return std::min(scene.radius, std::exp2(480.0 / scene.power)); }

}  // namespace cardioid
