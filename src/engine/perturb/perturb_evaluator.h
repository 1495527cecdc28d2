#pragma once

#include "engine/evaluator.h"
#include "engine/perturb/reference.h"
#include "engine/program/lane_code.h"

namespace cardioid {

/// The general way to draw at depth: perturbation with rebasing and linear skips, for any formula that allows it.
class PerturbEvaluator final : public Evaluator {
 public:
  PerturbEvaluator(const Problem& problem, const RunOptions& options);

  [[nodiscard]] Escapes evaluate(const Lattice& lattice, const Request& request) const override;
  [[nodiscard]] std::string describe() const override;
  [[nodiscard]] std::int64_t common_steps() const override { return reference_.opening_steps; }
  [[nodiscard]] std::int64_t highest_limit() const override {
    return reference_.horizon.value_or(Scene::kMaxIterations);
  }

 private:
  const Problem& problem_;
  Perturbation step_;
  Perturbation start_;
  LaneCode code_;
  LaneCode code_with_slopes_;
  Reference reference_;
};

}  // namespace cardioid
