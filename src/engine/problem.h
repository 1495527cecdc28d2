#pragma once

#include "cardioid/scene.h"
#include "engine/grid.h"
#include "scene/recurrence.h"
#include "simd/target.h"

namespace cardioid {

/// A valid scene, worked out into what evaluators need. It outlives them.
struct Problem {
  Problem(const Scene& valid_scene, SimdTarget simd)
      : scene(valid_scene), recurrence(recurrence_of(scene)), grid(scene), target(simd) {}

  /// The Julia constant. The scene must have one.
  [[nodiscard]] BigComplex constant(std::int64_t bits) const {
    return {{scene.julia->re, bits}, {scene.julia->im, bits}};
  }

  Scene scene;
  Recurrence recurrence;
  Grid grid;
  SimdTarget target;
};

}  // namespace cardioid
