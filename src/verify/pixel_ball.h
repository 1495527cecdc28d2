#pragma once

#include "cardioid/scene.h"
#include "scene/frame.h"
#include "verify/ball_orbit.h"

namespace cardioid {

/// The points within 1/1000 pixel of pixel (x, y)'s sample, worked out from the contract's formula in big floats.
Ball pixel_ball(const Scene& scene, const Frame& frame, double degree, int x, int y);

}  // namespace cardioid
