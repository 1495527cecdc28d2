#pragma once

#include <algorithm>

#include "engine/evaluator.h"
#include "engine/problem.h"

namespace cardioid {

/// An evaluator that works in plain doubles, and so can take any points of the plane.
class PlainEvaluator : public Evaluator {
 public:
  explicit PlainEvaluator(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] virtual Escapes evaluate_points(const Points& points, const Request& request) const = 0;

  [[nodiscard]] Escapes evaluate(const Lattice& lattice, const Request& request) const final {
    return evaluate_points(problem_.grid.points(lattice), request);
  }

 protected:
  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// Calling a near miss a cycle is an error of that size once a period. The cap keeps coarse views from mistaking the
  /// slow passage of an orbit past a parabolic point for one.
  [[nodiscard]] double cycle_tolerance() const {
    return std::clamp(problem_.grid.pixel().narrow() * 0x1p-16, 0x1p-56, 0x1p-44);
  }

 private:
  const Problem& problem_;
};

}  // namespace cardioid
