#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "cardioid/painter.h"
#include "cardioid/plan.h"
#include "job/video/dive.h"

namespace cardioid {

/// What a still at one whole depth would choose. A ring passes evenly from the key at its rim to the next, so neither
/// colours nor the limit jump anywhere, and the scene's own view has just what its still has.
struct Key {
  std::int64_t limit = 0;
  Samples probe;
};

/// A ring's colours, row by row.
class RingPainter {
 public:
  RingPainter(const Scene& scene, const Key& outer, const Key& inner, std::string_view simd)
      : per_texel_(scene.samples), outer_(scene, outer.probe, simd), inner_(scene, inner.probe, simd) {}

  /// `inwards` runs from 0 at the ring's rim to 1.
  void paint(const Samples& samples, double inwards, std::span<std::uint8_t> rgb) const {
    outer_.toward(inner_, inwards).paint(samples, per_texel_, rgb, rgb.size());
  }

 private:
  int per_texel_;
  Painter outer_;
  Painter inner_;
};

/// The last few values made, for threads that are at work on neighbouring pieces. It holds no lock while one is made,
/// so two threads may each make the same.
template <class Value>
class Recent {
 public:
  template <class Make>
  std::shared_ptr<const Value> get(std::int64_t key, const Make& make) {
    std::unique_lock lock(mutex_);
    for (const auto& [known, value] : values_) {
      if (known == key) return value;
    }
    lock.unlock();
    auto value = std::make_shared<const Value>(make());
    lock.lock();
    if (values_.size() == kKept) values_.pop_back();
    values_.emplace_front(key, value);
    return value;
  }

 private:
  static constexpr std::size_t kKept = 4;

  std::mutex mutex_;
  std::deque<std::pair<std::int64_t, std::shared_ptr<const Value>>> values_;
};

/// Computes rows of a dive's rings, all from the reference orbit of its deepest view.
class RingSampler {
 public:
  /// The dive must outlive it. `plan` is that of the dive's scene.
  RingSampler(const Dive& dive, const Plan& plan, ReferenceOrbit orbit, const RunOptions& options);

  [[nodiscard]] const std::string& simd() const { return simd_; }
  [[nodiscard]] std::shared_ptr<const Key> key(std::int64_t depth, const std::stop_token& stop) const;

  /// The bytes in each of a ring's rows: colours, or SampleRows if the dive repaints.
  [[nodiscard]] std::size_t stride(const Ring& ring) const;
  /// Distances are in the pixels of a frame at the ring's own depth.
  [[nodiscard]] std::string compute(const Ring& ring, int first_row, int rows, const std::stop_token& stop) const;

 private:
  [[nodiscard]] Plan plan_for(const Scene& view, const std::stop_token& stop) const;

  const Dive& dive_;
  ReferenceOrbit orbit_;
  std::string simd_;
  bool shortcuts_;
  std::shared_ptr<const Key> last_key_;
  mutable Recent<Key> keys_;
  mutable Recent<Plan> plans_;
};

}  // namespace cardioid
