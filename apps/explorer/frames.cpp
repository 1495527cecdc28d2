#include "frames.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "cardioid/painter.h"

namespace cardioid::explorer {
namespace {

constexpr int kMostSide = 8192;
constexpr int kTileSide = 64;
// The coarse pass takes one sample for this many pixels each way, in bands of this many rows.
constexpr int kCoarseStep = 8;
constexpr int kCoarseRows = 8;

using Pixels = std::vector<std::uint8_t>;

int pieces(int length, int piece) { return (length + piece - 1) / piece; }

// Starts the tasks strictly in order, which a work-stealing pool would not.
void in_turn(std::size_t count, const RunOptions& options, const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next = 0;
  std::once_flag failed;
  std::exception_ptr failure;
  const auto work = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) {
        if (options.stop.stop_requested()) throw Cancelled();
        task(i);
      }
    } catch (...) {
      next = count;
      std::call_once(failed, [&] { failure = std::current_exception(); });
    }
  };
  const std::size_t threads = options.threads > 0 ? options.threads : std::thread::hardware_concurrency();
  std::vector<std::jthread> others;
  for (std::size_t i = 1; i < std::min(threads, count); ++i) others.emplace_back(work);
  work();
  others.clear();
  if (failure) std::rethrow_exception(failure);
}

void send_pixels(Stream& stream, std::string_view type, Json head, const Rect& area, const Pixels& rgb) {
  head.integer("x", area.x).integer("y", area.y).integer("width", area.width).integer("height", area.height);
  stream.send(type, std::move(head), {reinterpret_cast<const char*>(rgb.data()), rgb.size()});
}

void send_tiles(int width, int height, int side, const FrameRequest& request, Stream& stream,
                const std::function<Pixels(const Rect&)>& paint) {
  std::vector<Rect> tiles;
  for (int y = 0; y < height; y += side) {
    for (int x = 0; x < width; x += side)
      tiles.push_back({x, y, std::min(side, width - x), std::min(side, height - y)});
  }
  std::ranges::sort(tiles, {}, [&](const Rect& tile) {
    const std::int64_t across = 2 * (tile.x - request.x) + side - 1;
    const std::int64_t down = 2 * (tile.y - request.y) + side - 1;
    return across * across + down * down;
  });
  in_turn(tiles.size(), stream.options(),
          [&](std::size_t i) { send_pixels(stream, "tile", {}, tiles[i], paint(tiles[i])); });
}

Samples coarse_band(const Plan& plan, int top, int rows, Field field, const std::stop_token& stop) {
  const Scene& scene = plan.scene();
  const int columns = pieces(scene.width, kCoarseStep);
  const auto middle = [](int cell, int side) { return std::min((cell + 0.5) * kCoarseStep - 0.5, side - 1.0); };
  std::vector<double> x;
  std::vector<double> y;
  for (int i = 0; i < columns * rows; ++i) {
    x.push_back(middle(i % columns, scene.width));
    y.push_back(middle(top + i / columns, scene.height));
  }
  Samples samples = plan.sample_positions(x, y, field, stop);
  samples.width = columns;
  samples.height = rows;
  return samples;
}

std::size_t bytes_of(const Samples& samples) {
  return sizeof samples + samples.root.size() +
         8 * (samples.count.size() + samples.smooth.size() + samples.distance.size() + samples.normal_x.size());
}

// All that decides a scene's samples.
std::string key_of(const Scene& scene) {
  std::string key;
  for (const Setting& setting : settings()) {
    if (setting.group != "Colour" && setting.name != "title") key += setting.get(scene).value_or("") + '\n';
  }
  return key;
}

}  // namespace

void Frames::check_size(const Subject& subject) {
  if (std::visit([](const auto& one) { return std::max(one.width, one.height); }, subject) > kMostSide) {
    throw Refusal(413, fmt::format("size: a frame has at most {} pixels a side; export a larger picture", kMostSide));
  }
}

std::shared_ptr<const Frames::View> Frames::view_of(const Scene& scene, bool keep, const RunOptions& options) {
  const std::string key = key_of(scene);
  if (auto view = views_.find(key)) return view;
  const Plan plan(scene, options);
  auto view = std::make_shared<const View>(View{next_id_++, plan, plan.probe(options.stop)});
  if (keep) views_.keep(key, view, 1);
  return view;
}

Json Frames::draw(const Subject& subject, const FrameRequest& request, Stream& stream) {
  if (const Scene* scene = std::get_if<Scene>(&subject)) return draw_scene(*scene, request, stream);
  const auto& gasket = std::get<Gasket>(subject);
  const std::stop_token& stop = stream.options().stop;
  const GasketPainter painter(gasket, stop);
  send_tiles(gasket.width, gasket.height, 2 * kTileSide, request, stream,
             [&](const Rect& tile) { return painter.paint(tile, stop).rgb; });
  return {};
}

Json Frames::draw_scene(const Scene& scene, const FrameRequest& request, Stream& stream) {
  const RunOptions& options = stream.options();
  const std::shared_ptr<const View> view = view_of(scene, !request.preview, options);
  stream.send("plan", Json().integer("iterations", view->plan.iterations()).text("method", view->plan.method()));
  const Painter painter(scene, view->probe, options.simd);
  // Smooth counts cost little, and with them a change of mode needs no new samples.
  const Field field = std::max(Painter::field(scene), Field::kSmooth);

  std::atomic<std::int64_t> computed = 0;
  const auto paint = [&](std::int64_t place, int per_pixel, const std::function<Samples()>& compute) {
    std::shared_ptr<const Block> block = blocks_.find({view->id, place});
    if (!block || block->field < field) {
      block = std::make_shared<const Block>(Block{field, compute()});
      computed += std::ssize(block->samples.count);
      if (!request.preview) blocks_.keep({view->id, place}, block, bytes_of(block->samples));
    }
    const std::size_t stride = 3 * (block->samples.width / per_pixel);
    Pixels rgb(stride * (block->samples.height / per_pixel));
    painter.paint(block->samples, per_pixel, rgb, stride);
    return rgb;
  };

  if (!request.preview) {
    const Rect all{0, 0, pieces(scene.width, kCoarseStep), pieces(scene.height, kCoarseStep)};
    Pixels rgb(3 * all.width * all.height);
    in_turn(pieces(all.height, kCoarseRows), options, [&](std::size_t band) {
      const int top = static_cast<int>(band) * kCoarseRows;
      const int rows = std::min(kCoarseRows, all.height - top);
      const Pixels part = paint(-1 - top, 1, [&] { return coarse_band(view->plan, top, rows, field, options.stop); });
      std::ranges::copy(part, rgb.begin() + 3 * all.width * top);
    });
    send_pixels(stream, "coarse", Json().integer("step", kCoarseStep), all, rgb);
  }
  send_tiles(scene.width, scene.height, kTileSide / pieces(scene.samples, 4), request, stream, [&](const Rect& tile) {
    return paint(tile.y * kMostSide + tile.x, scene.samples,
                 [&] { return view->plan.sample(tile, field, scene.samples, options.stop); });
  });
  return Json().integer("computed", computed);
}

Json Frames::inspect(const Scene& scene, int x, int y, const RunOptions& options) {
  const std::shared_ptr<const View> view = view_of(scene, true, options);
  const Samples samples = view->plan.sample({x, y, 1, 1}, Field::kCount, 1, options.stop);
  const Point point = view->plan.point(x, y);
  return Json().text("re", point.re).text("im", point.im).integer("count", samples.count.front());
}

}  // namespace cardioid::explorer
