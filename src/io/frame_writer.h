#pragma once

#include <memory>
#include <string_view>

#include "cardioid/job.h"

namespace cardioid {

/// Takes a video's frames in order, each as three bytes a pixel.
class FrameWriter {
 public:
  FrameWriter() = default;
  FrameWriter(const FrameWriter&) = delete;
  FrameWriter& operator=(const FrameWriter&) = delete;
  virtual ~FrameWriter() = default;

  /// Throws WorkError, as does finish().
  virtual void append(std::string_view rgb) = 0;
  virtual void finish() {}
};

/// Throws InputError unless the video's output can be written, trying out its encoder if it has one.
void check_video_output(const JobSpec& spec);

std::unique_ptr<FrameWriter> open_video(const JobSpec& spec);

/// The same two for `mp4`, `webm` and `gif`.
void check_ffmpeg(const JobSpec& spec, std::string_view format);
std::unique_ptr<FrameWriter> open_ffmpeg(const JobSpec& spec, std::string_view format);

}  // namespace cardioid
