#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "cardioid/scene.h"
#include "formula/expression.h"
#include "number/big_float.h"
#include "scene/recurrence.h"

namespace cardioid {

/// Every number within `rest` of center + spread e, for a sample's place e in the unit disc. Keeping the part that is
/// linear in e means that only the second-order terms and the rounding are overestimated.
struct Ball {
  BigComplex center;
  WideLinear spread;
  WideReal rest;

  [[nodiscard]] WideReal radius() const { return most_gain(spread) + rest; }
};

/// An expression on balls, term by term as it was typed. It shares nothing with the engine but the parser and the
/// values of constants.
class BallExpression {
 public:
  BallExpression(const Expression& expression, int power, std::int64_t bits);

  /// Sets z to a ball that holds the expression's value for every point of z and of c, rounding included.
  void apply(Ball& z, const Ball& c);

 private:
  /// A ball, plus `slope` times z's own rest. Keeping that apart until the end of the step
  /// stops re(z) + i*im(z) from doubling the ball.
  struct Value {
    BigComplex center;
    WideLinear spread;
    WideLinear slope;
    WideReal rest;
    WideReal size;
  };

  enum class Kind { kConstant, kZ, kC, kAdd, kSubtract, kMultiply, kNegate, kRe, kIm, kConj, kAbs };
  struct Step {
    Kind kind;
    int left;
    int right;
  };

  int add_step(Kind kind, int left = -1, int right = -1);
  int add_constant(BigComplex value);
  int add_power(int base, int exponent);
  void compute(const Step& step, Value& out);
  void multiply(const Value& a, const Value& b, Value& out);
  void fold(const Value& a, Value& out) const;
  [[nodiscard]] WideReal rest_of(const Value& value) const { return most_gain(value.slope) * z_rest_ + value.rest; }
  [[nodiscard]] WideReal reach(const Value& value) const { return most_gain(value.spread) + rest_of(value); }

  std::int64_t bits_;
  std::vector<Step> steps_;
  std::vector<Value> values_;
  int result_ = 0;
  BigFloat scratch_;
  WideReal z_rest_;
};

/// The count that every point of `sample` has, or nothing if the ball cannot tell.
/// `expect_inside` spends some sharpness on proving a cycle, so that an unescaped pixel need not run to the limit.
std::optional<std::int64_t> prove_count(const Scene& scene, const Recurrence& recurrence, const Ball& sample,
                                        std::int64_t limit, bool expect_inside, const std::stop_token& stop);

}  // namespace cardioid
