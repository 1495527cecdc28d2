#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "cardioid/run.h"
#include "formula/machines.h"
#include "scene/recurrence.h"

namespace cardioid {

/// The orbit of a recurrence's start in big floats, with its derivative by c.
class ParameterOrbit {
 public:
  /// The derivative is kept in big floats only if `exact_slope`. That triples the work, and Newton's method needs it.
  ParameterOrbit(const Recurrence& recurrence, bool exact_slope);

  void restart(const BigComplex& c, std::int64_t bits);
  void step();

  /// z less the start, which is zero where the orbit is periodic.
  [[nodiscard]] BigComplex miss() const { return {state_[0] - start_[0], state_[1] - start_[1]}; }
  [[nodiscard]] WideReal size() const { return abs(complex_of(state_[0].to_wide(), state_[1].to_wide())); }
  /// The derivative of miss() by c.
  [[nodiscard]] WideLinear slope() const { return slope_ + WideLinear(Linear(-1)) * start_slope_; }
  /// The derivative of z by the orbit's first value after the start.
  [[nodiscard]] const WideLinear& growth() const { return growth_; }
  /// The change in c that Newton's method takes off to make miss() zero. Needs the exact slope.
  [[nodiscard]] BigComplex newton_step() const;

 private:
  static Program carrying_slopes(const Program& program, int exact_axes);
  void run(BigMachine& machine);

  // For z^p + c the derivative by Im c is that by Re c, turned.
  int exact_axes_;
  Program start_program_;
  Program step_program_;
  BigMachine starter_;
  BigMachine stepper_;
  BigComplex c_;
  std::int64_t bits_ = 0;
  std::int64_t steps_ = 0;
  // z, then its exact derivative by each axis.
  std::vector<BigFloat> state_;
  std::vector<BigFloat> start_;
  WideLinear start_slope_;
  WideLinear slope_;
  WideLinear growth_;
};

struct Nucleus {
  BigComplex c;
  std::int64_t period = 0;
  /// Takes the whole set to this copy of it, near enough.
  WideLinear shape;
};

/// Newton's method from `guess` for an orbit that is periodic after `period` steps. Gives up on straying more than
/// `leash` from the guess. The nucleus has its true period, which may divide the one asked for.
std::optional<Nucleus> solve_nucleus(const Recurrence& recurrence, const BigComplex& guess, std::int64_t period,
                                     const WideReal& leash, const RunOptions& options);

}  // namespace cardioid
