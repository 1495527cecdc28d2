#pragma once

#include "engine/plain_evaluator.h"
#include "engine/program/lane_code.h"

namespace cardioid {

/// Iterates any formula in plain doubles, by interpreting its program on SIMD lanes.
class ProgramEvaluator final : public PlainEvaluator {
 public:
  explicit ProgramEvaluator(const Problem& problem);

  [[nodiscard]] Escapes evaluate_points(const Points& points, const Request& request) const override;
  [[nodiscard]] std::string describe() const override { return "the formula's program in doubles"; }

 private:
  struct Codes {
    LaneCode start;
    LaneCode step;
  };

  static Codes compile(const Problem& problem, bool with_slopes);

  Codes plain_;
  Codes with_slopes_;
};

}  // namespace cardioid
