#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include "cache.h"
#include "cardioid/plan.h"
#include "link.h"
#include "stream.h"

namespace cardioid::explorer {

struct FrameRequest {
  /// Tiles nearest this pixel come first.
  int x = 0;
  int y = 0;
  /// A passing picture, which has no coarse pass and pushes nothing out of the caches.
  bool preview = false;
};

/// Draws views as streams of tiles. Plans and samples are kept by scene, colours aside, so recolouring only paints.
class Frames {
 public:
  /// Throws Refusal for a picture too large to be a window's.
  static void check_size(const Subject& subject);

  Json draw(const Subject& subject, const FrameRequest& request, Stream& stream);
  /// The point and count of one pixel.
  Json inspect(const Scene& scene, int x, int y, const RunOptions& options);

 private:
  struct View {
    std::int64_t id;
    Plan plan;
    Samples probe;
  };
  struct Block {
    Field field;
    Samples samples;
  };

  std::shared_ptr<const View> view_of(const Scene& scene, bool keep, const RunOptions& options);
  Json draw_scene(const Scene& scene, const FrameRequest& request, Stream& stream);

  static constexpr std::size_t kMostViews = 16;
  static constexpr std::size_t kMostSampleBytes = std::size_t{384} << 20;

  std::atomic<std::int64_t> next_id_ = 0;
  Cache<std::string, View> views_{kMostViews};
  /// By view and place in it.
  Cache<std::pair<std::int64_t, std::int64_t>, Block> blocks_{kMostSampleBytes};
};

}  // namespace cardioid::explorer
