#pragma once

#include <cmath>
#include <stop_token>
#include <vector>

#include "cardioid/error.h"
#include "gasket/start.h"

namespace cardioid::gasket {

/// A depth-first search for the circles that meet a window, up to a curvature.
class Walk {
 public:
  /// `reach` is the largest coordinate in play.
  Walk(const Box& window, double max_curvature, double reach, const std::stop_token& stop)
      : window_(window), max_curvature_(max_curvature), reach_(reach), stop_(stop) {}

  /// A visitor may call this to shorten the rest of the walk.
  void limit_to(double max_curvature) { max_curvature_ = max_curvature; }

  [[nodiscard]] Circle circle_of(const Disc& disc, std::int64_t generation) const {
    const double k = disc.k.high;
    // Sums that should cancel leave a trace in the last bits.
    const auto tidy = [this](double value) { return std::abs(value) < 1e-22 * reach_ ? 0 : value; };
    return {tidy(disc.kx.high / k), tidy(disc.ky.high / k), std::abs(1 / k), k, generation};
  }

  /// Calls `visit(circle, disc)` for each circle. A gap is opened only if `open(gap)` agrees.
  template <class Visit, class Open>
  void run(const Roots& roots, Visit visit, Open open) {
    std::int64_t idle = 0;
    const auto offer = [&](const Disc& disc, std::int64_t generation) {
      if (disc.k.high > max_curvature_) return;
      const Circle circle = circle_of(disc, generation);
      if (!window_.meets(circle.x, circle.y, circle.radius)) return;
      idle = 0;
      visit(circle, disc);
    };
    for (const PlacedDisc& placed : roots.discs) offer(placed.disc, placed.generation);

    std::vector<Gap> waiting;
    for (const Gap& root : roots.gaps) {
      if (matters(root)) waiting.push_back(root);
      while (!waiting.empty()) {
        if (stop_.stop_requested()) throw Cancelled();
        if (++idle > kMostIdleSteps) {
          throw InputError(
              "the view lies over ten million circles down a crevice; zoom out, or start with circles "
              "that are more alike in size");
        }
        const Gap gap = waiting.back();
        waiting.pop_back();
        if (!open(gap)) continue;
        offer(gap.inner, gap.generation);
        for (int side = 0; side < 3; ++side) {
          const Gap child = gap.child(side);
          if (matters(child)) waiting.push_back(child);
        }
      }
    }
  }

  template <class Visit>
  void run(const Roots& roots, Visit visit) {
    run(
        roots, [&](const Circle& circle, const Disc&) { visit(circle); }, [](const Gap&) { return true; });
  }

 private:
  // Bounds the time that a walk can take without finding anything, and the rounding error of a chain.
  static constexpr std::int64_t kMostIdleSteps = 10'000'000;

  [[nodiscard]] bool matters(const Gap& gap) const {
    if (gap.inner.k.high > max_curvature_ && gap.inner_is_largest()) return false;
    const Disc bound = gap.bound();
    if (bound.k.high * reach_ < 1e-6) return true;
    const double radius = 1 / bound.k.high;
    return window_.meets(bound.kx.high * radius, bound.ky.high * radius, radius + 1e-14 * (radius + reach_));
  }

  Box window_;
  double max_curvature_;
  double reach_;
  const std::stop_token& stop_;
};

}  // namespace cardioid::gasket
