#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "cardioid/plan.h"
#include "system/cache.h"

namespace cardioid::explorer {

/// What is computed once for a scene, whatever its colours.
struct View {
  Plan plan;
  Samples probe;
  /// Tells kept views apart. 0 is one that is not kept.
  std::int64_t id = 0;
  /// Empty unless it was slow to compute, and so is worth drafting from.
  ReferenceOrbit orbit;
};

/// Plans scenes, and keeps the latest plans with their reference orbits. Any thread may use it.
class Views {
 public:
  /// Shows a draft. The token tells it that the view's own plan is ready.
  using DraftUse = std::function<void(const View& draft, const std::stop_token& ready)>;

  /// A view that is neither kept nor looked for among those that are.
  static View passing(const Scene& scene, const RunOptions& options);

  /// If the scene needs a new plan and a kept orbit is near, `meanwhile` gets a draft while that plan is made.
  std::shared_ptr<const View> of(const Scene& scene, const RunOptions& options, const DraftUse& meanwhile = {});

 private:
  std::shared_ptr<const View> plan(const Scene& scene, const RunOptions& options);

  static constexpr std::size_t kMostBytes = std::size_t{256} << 20;

  std::atomic<std::int64_t> next_id_ = 1;
  Cache<std::string, View> kept_{kMostBytes};
};

}  // namespace cardioid::explorer
