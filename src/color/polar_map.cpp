#include "color/polar_map.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numbers>

#include "system/workers.h"

namespace cardioid {
namespace {

// Frames are drawn in blocks, since a whole row of pixels sweeps through more of the map than the cache holds.
constexpr int kBlockRows = 24;
constexpr int kBlockColumns = 64;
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
  for_each_index(bands_.size(), [&](std::size_t i) { bands_[i] = places_from(static_cast<int>(i) * kBlockRows); });
}

std::size_t PolarMap::bytes_for(const PolarShape& shape) {
  return texels_in(shape, 0) * sizeof(std::uint32_t) * 4 / 3 + std::size_t{16} * shape.width * shape.height;
}

PolarMap::Places PolarMap::places_from(int top) const {
  Places places;
  const auto pad = [&places] {
    while (places.row.size() % kResampleStep != 0) {
      places.column.push_back(places.column.back());
      places.row.push_back(places.row.back());
    }
  };
  for (int left = 0; left < shape_.width; left += kBlockColumns) {
    for (int y = top; y < std::min(top + kBlockRows, shape_.height); ++y) {
      for (int x = left; x < std::min(left + kBlockColumns, shape_.width); ++x) {
        const double right = x + 0.5 - shape_.width / 2.0;
        const double up = shape_.height / 2.0 - y - 0.5;
        const double octaves = std::log2(shape_.radius / std::max(std::hypot(right, up), kLeastRadius));
        // The level whose texels are between half a pixel and a whole one. It is fixed for a pixel, so it never pops.
        const int level = std::min(static_cast<int>(octaves), shape_.top_level);
        if (x == left || level != places.runs.back().level) {
          pad();
          places.runs.push_back({x, y, 0, level, places.row.size()});
        }
        ++places.runs.back().size;
        const double turns = std::atan2(up, right) / (2 * std::numbers::pi);
        places.column.push_back(static_cast<float>((turns - std::floor(turns)) * shape_.columns(level)));
        places.row.push_back(static_cast<float>(octaves * shape_.rows(level) - 0.5));
      }
    }
  }
  pad();
  places.column.shrink_to_fit();
  places.row.shrink_to_fit();
  return places;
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

void PolarMap::draw(double depth, double turns, std::string& rgb) const {
  std::vector<TexelGrid> grids;
  for (int level = 0; level <= shape_.top_level; ++level) {
    const int columns = shape_.columns(level);
    const double start = turns - 0.5 / columns;
    grids.push_back({levels_[level].get(), columns, shape_.window() * shape_.rows(level),
                     static_cast<float>((start - std::floor(start)) * columns),
                     static_cast<float>(std::fmod(depth, shape_.window()) * shape_.rows(level))});
  }
  rgb.resize(std::size_t{3} * shape_.width * shape_.height);
  for_each_index(bands_.size(), [&](std::size_t band) {
    const Places& places = bands_[band];
    std::array<std::uint32_t, kBlockColumns> colors{};
    for (const Run& run : places.runs) {
      resample(target_, grids[run.level], &places.column[run.first], &places.row[run.first], run.size, colors.data());
      char* out = &rgb[3 * (static_cast<std::size_t>(run.y) * shape_.width + run.x)];
      // Four bytes at a time, each write covering the spare byte of the one before.
      const int last = run.size - 1;
      for (int x = 0; x < last; ++x) std::memcpy(out + 3 * x, &colors[x], 4);
      std::memcpy(out + 3 * last, &colors[last], 3);
    }
  });
}

}  // namespace cardioid
