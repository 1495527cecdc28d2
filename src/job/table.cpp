#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "cardioid/error.h"
#include "cardioid/points.h"
#include "io/output_file.h"
#include "io/raster_formats.h"
#include "io/tables/rows.h"
#include "job/bands.h"
#include "job/legend.h"
#include "job/point_mapper.h"
#include "system/first_failure.h"
#include "system/memory.h"
#include "system/workers.h"
#include "text/text.h"

namespace cardioid {
namespace {

// Blocks in flight, at up to 2 MB each, however many cores there are.
constexpr int kMostBlocks = 32;

struct MappedBlock {
  Rows rows;
  PointResults results;
  std::string text;
  std::uint64_t bytes_read = 0;
};

// Null for a table.
const RasterFormat* picture_format(const Scene& scene, const Output& output, const TableOptions& table,
                                   RowRules& rules) {
  const std::string name = lower_case(output.format.empty() ? output.path.extension().native() : "." + output.format);
  if (name == ".tsv") rules.out_delimiter = '\t';
  if (name.empty() || name == ".csv" || name == ".tsv" || name == ".txt") return nullptr;
  const auto formats = raster_formats();
  const bool is_picture = std::any_of(formats.begin(), formats.end(), [&](const RasterFormat& format) {
    return format.content == RasterFormat::Content::kColors &&
           (name.substr(1) == format.name || name.substr(1) == format.other_extension);
  });
  if (!is_picture)
    throw InputError(
        fmt::format("-o: cannot write points as {}; choose csv, tsv or a picture's format", quote(name.substr(1))));
  if (!table.pixels) throw InputError("-o: a picture needs --pixels, and a table of pixel positions");
  rules.width = scene.width;
  rules.height = scene.height;
  return &checked_raster_format(scene, output);
}

// Rows come in any order, so the whole picture is held. Pixels that no row names keep the interior's colour.
class Canvas {
 public:
  explicit Canvas(const Scene& scene) : scene_(scene) {
    const std::size_t size = static_cast<std::size_t>(scene.width) * scene.height;
    require_memory(3 * size, "a picture of this size");
    pixels_.assign(size, scene.interior);
  }

  void paint(const MappedBlock& block) {
    const auto nearest = [](double position, int side) {
      return std::min<std::size_t>(static_cast<std::size_t>(std::floor(position + 0.5)), side - 1);
    };
    for (std::size_t i = 0; i < block.rows.re.size(); ++i) {
      pixels_[nearest(block.rows.im[i], scene_.height) * scene_.width + nearest(block.rows.re[i], scene_.width)] =
          block.results.color[i];
    }
  }

  void write(const RasterFormat& format, const Plan& plan, const RunOptions& options, ByteSink& sink) const {
    const Product product = Product::colors(plan, options);
    const int rows = band_rows(scene_, product);
    const RasterInfo info{
        scene_,
        plan.iterations(),
        product.field,
        rows,
        [&plan](double x, double y) { return plan.point(x, y); },
        [&] { return legend_of(scene_, plan.iterations(), plan.probe(options.stop), *product.painter); }};
    const std::unique_ptr<RasterWriter> writer = format.open(info, sink);
    in_order((scene_.height + rows - 1) / rows, [&](std::size_t index) {
      const int top = static_cast<int>(index) * rows;
      const int height = std::min(rows, scene_.height - top);
      const auto* first = reinterpret_cast<const char*>(&pixels_[static_cast<std::size_t>(top) * scene_.width]);
      EncodedBand band = writer->encode({top, height, std::string(first, std::size_t{3} * scene_.width * height)});
      return [&writer, band = std::move(band)] { writer->append(band); };
    });
    writer->finish();
  }

 private:
  const Scene& scene_;
  std::vector<Rgb> pixels_;
};

// Reads in order, maps on any worker, and delivers in order.
template <class Map, class Deliver>
void stream_blocks(TableReader& reader, const RunOptions& options, Map map, Deliver deliver) {
  using Read = std::pair<TableBlock, std::uint64_t>;
  FirstFailure failure;
  const auto read = [&](tbb::flow_control& flow) {
    std::optional<TableBlock> block = failure.guard([&] {
      if (options.stop.stop_requested()) throw Cancelled();
      return reader.next();
    });
    if (!block) flow.stop();
    return Read(std::move(block).value_or(TableBlock()), reader.bytes_read());
  };
  const auto work = [&](const Read& from) {
    MappedBlock block = failure.guard([&] { return map(from.first); });
    block.bytes_read = from.second;
    return block;
  };
  const auto hand_over = [&](MappedBlock block) { failure.guard([&] { deliver(std::move(block)); }); };
  tbb::parallel_pipeline(std::min(3 * thread_count(options), kMostBlocks),
                         tbb::make_filter<void, Read>(tbb::filter_mode::serial_in_order, read) &
                             tbb::make_filter<Read, MappedBlock>(tbb::filter_mode::parallel, work) &
                             tbb::make_filter<MappedBlock, void>(tbb::filter_mode::serial_in_order, hand_over));
  failure.rethrow();
}

}  // namespace

TableStats map_table(const Scene& scene, const std::filesystem::path& input, const Output& output,
                     const TableOptions& table, const RunOptions& options) {
  validate(scene);
  RowRules rules;
  rules.pixels = table.pixels;
  const RasterFormat* picture = picture_format(scene, output, table, rules);
  InputFile source(input);
  OutputFile file(output.path);
  TableReader reader(source, table);
  rules.name = source.name();
  rules.layout = reader.layout();
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(input, unknown);

  TableStats stats;
  Warnings warnings;
  std::string first_problem;
  with_workers(options, [&] {
    const PointMapper mapper(scene, options);
    stats.iteration_limit = mapper.plan().iterations();
    std::optional<Canvas> canvas;
    if (picture != nullptr) canvas.emplace(scene);
    std::string header = canvas ? "" : header_line(rules, warnings);

    const auto map = [&](const TableBlock& text) {
      MappedBlock block{parse_rows(text, rules), {}, {}};
      const Rows& rows = block.rows;
      if (rows.problem && !table.skip_bad) return block;
      block.results =
          table.pixels ? mapper.pixels(rows.re, rows.im) : mapper.points(rows.re, rows.im, rows.long_points);
      if (!canvas) block.text = format_rows(rows, block.results, rules.out_delimiter);
      return block;
    };
    stream_blocks(reader, options, map, [&](const MappedBlock& block) {
      if (block.rows.problem && !table.skip_bad)
        throw InputError(*block.rows.problem + "; --skip-bad carries on past such rows");
      if (first_problem.empty()) first_problem = block.rows.problem.value_or("");
      stats.rows += std::ssize(block.rows.rows);
      stats.bad_rows += std::ssize(block.rows.rows) - std::ssize(block.rows.re);
      if (canvas) canvas->paint(block);
      file.write(std::exchange(header, {}));
      file.write(block.text);
      if (options.progress && !unknown && size > 0)
        options.progress("rows", static_cast<double>(block.bytes_read) / static_cast<double>(size));
    });
    file.write(header);
    if (canvas) canvas->write(*picture, mapper.plan(), options, file);
  });
  file.commit();

  if (stats.bad_rows > 0) {
    warnings.push_back(fmt::format("skipped {} bad row{} of {}; the first is {}", stats.bad_rows,
                                   stats.bad_rows == 1 ? "" : "s", stats.rows, first_problem));
  }
  if (table.warnings != nullptr) table.warnings->insert(table.warnings->end(), warnings.begin(), warnings.end());
  return stats;
}

}  // namespace cardioid
