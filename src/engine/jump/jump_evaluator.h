#pragma once

#include <memory>

#include "engine/direct/direct_kernel.h"
#include "engine/evaluator.h"
#include "engine/jump/jump_audit.h"

namespace cardioid {

/// The fast way to draw z^p + c at depth: each sample takes a few jumps, each worth many steps, and then plain steps.
class JumpEvaluator final : public Evaluator {
 public:
  /// Computes the reference orbit. Returns nothing if no table of jumps from it passes the audit.
  static std::unique_ptr<JumpEvaluator> make(const Problem& problem, const RunOptions& options);

  JumpEvaluator(const Problem& problem, const Landings& landings, JumpTable table, JumpAudit audit);

  [[nodiscard]] Escapes evaluate(const Lattice& lattice, const Request& request) const override;
  [[nodiscard]] std::string describe() const override;
  [[nodiscard]] std::int64_t common_steps() const override { return horizon_.value_or(table_.opening.length); }
  [[nodiscard]] std::int64_t highest_limit() const override { return horizon_.value_or(Scene::kMaxIterations); }

  /// The work over that of direct iteration.
  [[nodiscard]] double relative_cost() const { return audit_.relative_cost; }

 private:
  const Problem& problem_;
  JumpTable table_;
  JumpAudit audit_;
  std::int64_t reference_steps_;
  std::optional<std::int64_t> horizon_;
  Complex64 center_;
  DirectTask tail_;
};

}  // namespace cardioid
