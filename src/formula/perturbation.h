#pragma once

#include "formula/program.h"

namespace cardioid {

/// A step (z, c) -> z' split in two: what a reference orbit works out once in high precision, and what is left for a
/// sample at offsets (d, dc) from it. The linear part of d' comes from the reference whole, so that it does not cancel
/// near a critical point; samples add only the rest.
struct Perturbation {
  /// The reference's outputs: z', the derivatives of z' by re z, im z, re c and im c, then the `values` that
  /// `offset` needs, then any more that `bounds` needs.
  static constexpr int kFirstDerivative = 2;
  static constexpr int kFirstValue = 10;
  /// The sample's inputs: d, dc, the derivatives of d by the two axes of the plane, that of dc by its own axis, and
  /// then the `values`.
  static constexpr int kOffsetInputs = 9;

  int values = 0;
  Program reference;
  /// Gives d'.
  Program offset;
  /// Gives d' and its two derivatives.
  Program offset_with_slopes;
  /// For |d| and |dc| up to inputs 0 and 2, bounds the nonlinear part of d' so long as no abs changes sign. Each
  /// further pair of outputs is the size of an abs's argument and a bound on its offset.
  Program bounds;
  /// Whether the nonlinear part depends on dc.
  bool bends_with_c = false;
};

/// `step` may hold only sums, products and abs, apart from its constants.
Perturbation perturb(const Program& step);

}  // namespace cardioid
