#pragma once

#include <array>
#include <vector>

#include "gasket/shapes.h"

namespace cardioid::gasket {

/// Three shapes that touch exactly, and the two circles that touch all three.
struct Contact {
  /// By rising curvature, except that a strip is a line, its circle and the other line.
  std::array<Shape, 3> shapes;
  /// The one of greater curvature.
  Shape inner;
  Shape outer;
};

/// Lays out three curvatures. Throws InputError if they have no packing.
Contact contact_of_curvatures(std::array<BigFloat, 3> curvatures);

/// Takes three circles and lines, circles first and at least one of them, finds which side of each is free, and closes
/// the slack that rounded decimals leave. Throws InputError if they do not touch.
Contact contact_of_shapes(std::vector<Shape> shapes);

}  // namespace cardioid::gasket
