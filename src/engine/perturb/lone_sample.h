#pragma once

#include <cstdint>
#include <vector>

#include "engine/batch.h"
#include "engine/evaluator.h"
#include "engine/perturb/reference.h"
#include "formula/machines.h"

namespace cardioid {

/// Relative to the distance from the anchor: a sample that is rebased this near to an earlier value is in a cycle.
inline constexpr double kRebaseCycleTolerance = 0x1p-46;

/// A sample on its way.
struct Traveller {
  std::size_t slot = 0;
  Complex64 t;
  WideComplex d;
  /// The derivative of d by t.
  WideLinear slope;
  std::int64_t row = 0;
  std::int64_t count = 0;
  WideComplex remembered;
  std::int64_t remember_at = 0;
};

/// What the samples of a view share.
struct Route {
  const Reference& reference;
  const Perturbation& step;
  const Perturbation& start;
  /// dc is t times this, which is zero for a Julia set.
  WideReal c_unit;
};

/// Does for one sample at a time what the SIMD loop cannot: it starts, skips, steps with extended exponents, and ends.
class LoneStepper {
 public:
  LoneStepper(const Route& route, const Request& request, Escapes& out);

  Traveller begin(std::size_t slot, Complex64 t);

  /// Takes the sample on until its next step is one for the SIMD loop. Returns false, with the result recorded, if it
  /// ends first. Throws Cancelled.
  bool advance(Traveller& sample);

 private:
  [[nodiscard]] WideReal number(std::size_t column) const {
    return wide_row_ != nullptr ? wide_row_[column] : row_[column];
  }
  void look_at(std::int64_t row);
  bool escapes(const Traveller& sample);
  bool rebase_finds_cycle(Traveller& sample);
  bool skip(Traveller& sample) const;
  void apply(WideMachine& machine, Traveller& sample);

  const Route& route_;
  const Request& request_;
  Escapes& out_;
  WideMachine stepper_;
  WideMachine starter_;
  std::vector<WideReal> inputs_;
  const double* row_ = nullptr;
  const WideReal* wide_row_ = nullptr;
};

}  // namespace cardioid
