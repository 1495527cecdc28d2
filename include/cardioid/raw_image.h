#pragma once

#include <filesystem>
#include <memory>

#include "cardioid/files.h"
#include "cardioid/render.h"

namespace cardioid {

/// A raw OpenEXR file, ours or another program's, whose samples can be painted again without iterating.
class RawImage {
 public:
  /// Whether the path is a regular file that starts as an EXR does.
  [[nodiscard]] static bool is_one(const std::filesystem::path& path);

  /// Throws InputError.
  explicit RawImage(const std::filesystem::path& path, const OpenOptions& options = {});

  /// The scene that it carries. Without one, the default scene at its size.
  [[nodiscard]] const Scene& scene() const;
  [[nodiscard]] bool has_location() const;

  /// Whether recolor() can make this output: `wanted` differs from scene() in its colours and title alone, and the
  /// file has the channels for it.
  [[nodiscard]] bool can_make(const Scene& wanted, const Output& output) const;

  /// Writes what render() would. Throws InputError unless can_make().
  RenderStats recolor(const Scene& wanted, const Output& output, const RunOptions& options = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace cardioid
