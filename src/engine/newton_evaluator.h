#pragma once

#include "engine/plain_evaluator.h"

namespace cardioid {

/// Newton's method from each sample. An orbit "escapes" when it comes within a small distance of a root, and what is
/// recorded as its z is the reciprocal of its offset from that root, so that distances and normals follow as usual.
class NewtonEvaluator final : public PlainEvaluator {
 public:
  explicit NewtonEvaluator(const Problem& problem);

  [[nodiscard]] Escapes evaluate_points(const Points& points, const Request& request) const override;
  [[nodiscard]] std::string describe() const override { return "Newton's method in doubles"; }

 private:
  double tolerance_ = 0;
};

}  // namespace cardioid
