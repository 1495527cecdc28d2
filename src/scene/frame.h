#pragma once

#include "cardioid/scene.h"
#include "number/big_float.h"

namespace cardioid {

/// Where a scene's pixels lie before rotation, however the scene gave its view.
struct Frame {
  /// Holds many more bits than the steps need.
  BigComplex center;
  /// The distance from column to column and from row to row.
  BigFloat step_x;
  BigFloat step_y;
};

/// Throws InputError if bounds lie closer than the deepest zoom allows.
Frame frame_of(const Scene& scene);

}  // namespace cardioid
