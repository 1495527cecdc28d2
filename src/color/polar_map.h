#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "color/resample.h"
#include "simd/target.h"

namespace cardioid {

/// An exponential map: columns run anticlockwise round the centre, and rows inwards by equal steps of log radius.
/// Zooming slides a frame down the rows, and turning slides it along the columns. A ring is one octave of radius, and
/// level L is the map at 1 / 2^L of its resolution.
struct PolarShape {
  /// For frames of this size, with texels no wider than a pixel at their corners.
  PolarShape(int frame_width, int frame_height);

  [[nodiscard]] int rows(int level) const { return ring_rows >> level; }
  /// Texels are square at 2 pi / log 2, which is 9.06, columns a row.
  [[nodiscard]] int columns(int level) const { return 9 * rows(level); }
  /// The most rings that one frame touches.
  [[nodiscard]] int window() const { return static_cast<int>(reach) + 2; }
  /// The finest level that is worth having of a ring that starts this many octaves inside a frame's rim.
  [[nodiscard]] int level_for(double octaves) const;

  int width;
  int height;
  /// The rim's radius in pixels, just beyond the corners.
  double radius;
  int ring_rows;
  int top_level;
  /// Octaves from the rim to the last row that the middle pixel needs.
  double reach;
};

/// The rings that frames near one depth need, in linear light, and the frames that follow from them.
class PolarMap {
 public:
  PolarMap(const PolarShape& shape, SimdTarget target);

  [[nodiscard]] static std::size_t bytes_for(const PolarShape& shape);

  /// Three bytes a texel. Ring k takes the place of ring k + window() or k - window().
  void set_row(std::int64_t ring, int level, int row, const std::uint8_t* rgb);
  /// Makes a ring's coarser levels from this one, on the workers.
  void reduce(std::int64_t ring, int level);

  /// Draws the frame whose rim lies `depth` rings in and whose rightward axis lies `turns` round, on the workers.
  /// With a `finest_level` of 1, the outermost octave has texels of one to two pixels.
  void draw(double depth, double turns, int finest_level, std::string& rgb) const;

 private:
  // Neighbouring pixels of one row.
  struct Run {
    int x;
    int y;
    int size;
  };

  // The pixels of a band that read one level. A pixel's place on the map is in turns and octaves, and differs from
  // frame to frame by a shift alone.
  struct Places {
    std::vector<Run> runs;
    std::vector<float> turns;
    std::vector<float> octaves;
  };
  // By level.
  using Band = std::vector<Places>;

  [[nodiscard]] Band band_from(int top) const;
  [[nodiscard]] std::uint32_t* texels(std::int64_t ring, int level, int row) const;

  PolarShape shape_;
  SimdTarget target_;
  std::vector<std::unique_ptr<std::uint32_t[]>> levels_;
  std::vector<Band> bands_;
};

}  // namespace cardioid
