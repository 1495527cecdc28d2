#include "color/polar_map.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "color/packed.h"
#include "simd/lane_array.h"
#include "system/workers.h"

namespace cardioid {
namespace {

// Frames are drawn in blocks, since a whole row of pixels sweeps through more of the map than the cache holds.
constexpr int kBlockRows = 16;
constexpr int kBlockColumns = 16;
// The middle pixel reads the map at the radius that has half of its area inside.
constexpr double kLeastRadius = 0.4;

int rows_for(double radius) {
  const auto least = static_cast<unsigned>(std::ceil(radius * std::numbers::ln2));
  // Round, so that it halves many times.
  const unsigned unit = std::max(8U, std::bit_floor(least) / 8);
  return static_cast<int>((least + unit - 1) / unit * unit);
}

// Each row ends with its first texel again.
std::size_t texels_in(const PolarShape& shape, int level) {
  return static_cast<std::size_t>(shape.window()) * shape.rows(level) * (shape.columns(level) + 1);
}

}  // namespace

PolarShape::PolarShape(int frame_width, int frame_height)
    : width(frame_width),
      height(frame_height),
      radius(std::hypot(width, height) / 2 + 1),
      ring_rows(rows_for(radius)),
      top_level(std::countr_zero(static_cast<unsigned>(ring_rows))) {
  while (rows(top_level) < 2) --top_level;
  reach = std::log2(radius / kLeastRadius) + 1.0 / rows(top_level);
}

// One finer than is read, so that each texel is an average of four samples or more.
int PolarShape::level_for(double octaves) const {
  return std::clamp(static_cast<int>(std::floor(octaves)) - 1, 0, top_level);
}

PolarMap::PolarMap(const PolarShape& shape, SimdTarget target)
    : shape_(shape), target_(target), bands_((shape.height + kBlockRows - 1) / kBlockRows) {
  for (int level = 0; level <= shape.top_level; ++level) {
    levels_.push_back(std::make_unique_for_overwrite<std::uint32_t[]>(texels_in(shape, level)));
  }
  for_each_index(bands_.size(), [&](std::size_t i) { bands_[i] = band_from(static_cast<int>(i) * kBlockRows); });
}

std::size_t PolarMap::bytes_for(const PolarShape& shape) {
  return texels_in(shape, 0) * sizeof(std::uint32_t) * 4 / 3 + std::size_t{16} * shape.width * shape.height;
}

PolarMap::Band PolarMap::band_from(int top) const {
  Band band(shape_.top_level + 1);
  for (int left = 0; left < shape_.width; left += kBlockColumns) {
    for (int y = top; y < std::min(top + kBlockRows, shape_.height); ++y) {
      for (int x = left; x < std::min(left + kBlockColumns, shape_.width); ++x) {
        const double right = x + 0.5 - shape_.width / 2.0;
        const double up = shape_.height / 2.0 - y - 0.5;
        const double octaves = std::log2(shape_.radius / std::max(std::hypot(right, up), kLeastRadius));
        // The level whose texels are between half a pixel and a whole one. It is fixed for a pixel, so it never pops.
        Places& places = band[std::min(static_cast<int>(octaves), shape_.top_level)];
        std::vector<Run>& runs = places.runs;
        if (runs.empty() || runs.back().y != y || runs.back().x + runs.back().size != x) runs.push_back({x, y, 0});
        ++runs.back().size;
        const double turns = std::atan2(up, right) / (2 * std::numbers::pi);
        places.turns.push_back(static_cast<float>(turns - std::floor(turns)));
        places.octaves.push_back(static_cast<float>(octaves));
      }
    }
  }
  for (Places& places : band) {
    for (std::vector<float>* numbers : {&places.turns, &places.octaves}) {
      while (numbers->size() % kResampleStep != 0) numbers->push_back(numbers->back());
      numbers->shrink_to_fit();
    }
  }
  return band;
}

std::uint32_t* PolarMap::texels(std::int64_t ring, int level, int row) const {
  return &levels_[level][(ring % shape_.window() * shape_.rows(level) + row) * (shape_.columns(level) + 1)];
}

void PolarMap::set_row(std::int64_t ring, int level, int row, const std::uint8_t* rgb) {
  std::uint32_t* out = texels(ring, level, row);
  to_texels(rgb, shape_.columns(level), out);
  out[shape_.columns(level)] = out[0];
}

void PolarMap::reduce(std::int64_t ring, int level) {
  while (++level <= shape_.top_level) {
    for_each_index(shape_.rows(level), [&](std::size_t index) {
      const int row = static_cast<int>(index);
      std::uint32_t* out = texels(ring, level, row);
      halve_texels(texels(ring, level - 1, 2 * row), texels(ring, level - 1, 2 * row + 1), shape_.columns(level), out);
      out[shape_.columns(level)] = out[0];
    });
  }
}

void PolarMap::draw(double depth, double turns, int finest_level, std::string& rgb) const {
  std::vector<TexelGrid> grids;
  for (int level = 0; level <= shape_.top_level; ++level) {
    const int columns = shape_.columns(level);
    const double start = turns - 0.5 / columns;
    grids.push_back({levels_[level].get(), columns, shape_.window() * shape_.rows(level),
                     static_cast<float>(shape_.rows(level)), static_cast<float>((start - std::floor(start)) * columns),
                     static_cast<float>(std::fmod(depth, shape_.window()) * shape_.rows(level) - 0.5)});
  }
  rgb.resize(std::size_t{3} * shape_.width * shape_.height);
  for_each_index(bands_.size(), [&](std::size_t band) {
    for (int level = 0; level <= shape_.top_level; ++level) {
      const Places& places = bands_[band][level];
      if (places.runs.empty()) continue;
      LaneArray<std::uint32_t> colors(places.turns.size());
      resample(target_, grids[std::max(level, finest_level)], places.turns.data(), places.octaves.data(),
               places.turns.size(), colors.data());
      const std::uint32_t* next = colors.data();
      for (const Run& run : places.runs) {
        const std::size_t pixel = static_cast<std::size_t>(run.y) * shape_.width + run.x;
        unpack_row(next, run.size, reinterpret_cast<std::uint8_t*>(&rgb[3 * pixel]));
        next += run.size;
      }
    }
  });
}

}  // namespace cardioid
