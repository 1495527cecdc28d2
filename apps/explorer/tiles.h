#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "cardioid/samples.h"
#include "stream.h"

namespace cardioid::explorer {

/// Three bytes a pixel.
using Pixels = std::vector<std::uint8_t>;

/// Which of a frame's tiles the page wants first.
struct TileOrder {
  /// Those nearest this pixel.
  int x = 0;
  int y = 0;
  /// Those within this part, which it has from the last frame, come after all others.
  Rect shown;
};

/// How many pieces cover a length.
inline int pieces(int length, int piece) { return (length + piece - 1) / piece; }

/// Squares of this side that cover a picture.
std::vector<Rect> tiles_in_order(int width, int height, int side, const TileOrder& order);

/// Starts the tasks strictly in order, which a work-stealing pool would not. Throws Cancelled.
void in_turn(std::size_t count, const RunOptions& options, const std::function<void(std::size_t)>& task);

void send_pixels(Stream& stream, std::string_view type, Json head, const Rect& area, const Pixels& rgb);

}  // namespace cardioid::explorer
