#pragma once

#include "cardioid/scene.h"
#include "engine/direct/direct_kernel.h"
#include "engine/evaluator.h"

namespace cardioid {

/// Iterates each sample in plain doubles.
class DirectEvaluator final : public Evaluator {
 public:
  /// The grid must outlive the evaluator.
  DirectEvaluator(const Scene& scene, const Grid& grid, SimdTarget target);

  /// Whether doubles keep the exactness promise for this view.
  static bool suffices(const Scene& scene, const Grid& grid);

  [[nodiscard]] Escapes evaluate(const Lattice& lattice, const Request& request) const override;
  [[nodiscard]] Escapes evaluate(const Points& points, const Request& request) const;
  [[nodiscard]] std::string describe() const override { return "direct iteration in doubles"; }

 private:
  const Grid& grid_;
  SimdTarget target_;
  DirectTask task_;
};

}  // namespace cardioid
