#include "io/frame_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cardioid/error.h"
#include "io/output_file.h"
#include "io/png.h"
#include "text/text.h"

namespace cardioid {
namespace {

constexpr auto kFormats = std::to_array<std::string_view>({"mp4", "webm", "gif", "png", "rgb"});

std::string format_of(const Output& output) {
  std::string name = lower_case(output.format.empty() ? output.path.extension().native() : output.format);
  if (name.starts_with('.')) name.erase(0, 1);
  if (std::find(kFormats.begin(), kFormats.end(), name) != kFormats.end()) return name;
  const std::string choices = join({kFormats.begin(), kFormats.end()});
  if (name.empty()) {
    throw InputError(fmt::format("-o: {} has no extension to tell its format; add --format with one of {}",
                                 quote_path(output.path.native()), choices));
  }
  throw InputError(fmt::format("{}: unknown video format {}; choose from {}", output.format.empty() ? "-o" : "--format",
                               quote(name), choices));
}

// The path with its file name's %d or %0Nd filled in.
std::filesystem::path numbered(const std::filesystem::path& pattern, std::int64_t frame) {
  std::string name = pattern.filename();
  const std::size_t start = std::min(name.rfind('%'), name.size());
  const std::string_view rest = std::string_view(name).substr(start);
  const bool padded = rest.starts_with("%0") && rest.size() > 3 && rest[2] > '0' && rest[2] <= '9' && rest[3] == 'd';
  if (!padded && !rest.starts_with("%d")) {
    throw InputError("-o: PNG frames need a place for their number, as in frames/%05d.png");
  }
  name.replace(start, padded ? 4 : 2, fmt::format("{:0{}}", frame, padded ? rest[2] - '0' : 1));
  return pattern.parent_path() / name;
}

// The frames' own folder need not exist yet.
void check_frames_path(const std::filesystem::path& pattern) {
  const std::filesystem::path first = numbered(pattern, 0);
  std::error_code ignored;
  const bool needs_folder = first.has_parent_path() && !std::filesystem::exists(first.parent_path(), ignored);
  check_writable(needs_folder ? first.parent_path() : first);
}

class PngFrames final : public FrameWriter {
 public:
  explicit PngFrames(const JobSpec& spec) : pattern_(spec.output.path), width_(spec.scene.width) {
    // If this fails, the first frame says why.
    std::error_code ignored;
    std::filesystem::create_directory(pattern_.parent_path(), ignored);
  }

  void append(std::string_view rgb) override { save_png(numbered(pattern_, frames_++), width_, rgb); }

 private:
  std::filesystem::path pattern_;
  int width_;
  std::int64_t frames_ = 0;
};

class RawFrames final : public FrameWriter {
 public:
  explicit RawFrames(const JobSpec& spec) : file_(spec.output.path) {}

  void append(std::string_view rgb) override { file_.write(rgb); }
  void finish() override { file_.commit(); }

 private:
  OutputFile file_;
};

}  // namespace

std::vector<std::string> video_formats() { return {kFormats.begin(), kFormats.end()}; }

void check_video_output(const JobSpec& spec) {
  const std::string format = format_of(spec.output);
  if (spec.output.field) throw InputError("--field: a video holds colours; use --coloring");
  if (spec.video->crf && format != "mp4" && format != "webm") {
    throw InputError(fmt::format("--crf: only mp4 and webm have a rate factor, not {}", format));
  }
  if (format == "png") return check_frames_path(spec.output.path);
  check_writable(spec.output.path);
  if (format != "rgb") check_ffmpeg(spec, format);
}

std::unique_ptr<FrameWriter> open_video(const JobSpec& spec) {
  const std::string format = format_of(spec.output);
  if (format == "png") return std::make_unique<PngFrames>(spec);
  if (format == "rgb") return std::make_unique<RawFrames>(spec);
  return open_ffmpeg(spec, format);
}

}  // namespace cardioid
