#include <fcntl.h>
#include <fmt/core.h>

#include <cerrno>

#include "io/raster_formats.h"

namespace cardioid {

std::unique_ptr<RasterWriter> open_npy(const RasterInfo& info, ByteSink& sink) {
  // The data starts at byte 128: ten bytes of magic, version 1.0 and the length 118, then the padded dictionary.
  const std::string dictionary =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}, {}), }}",
                  info.field < Field::kSmooth ? "<i8" : "<f8", info.scene.height, info.scene.width);
  const std::string start("\x93NUMPY\x01\x00\x76\x00", 10);
  // Space taken now shows a full disk before the work, and spares ext4 a flush when this file replaces another.
  if (const int file = sink.seekable_file(); file >= 0) {
    const off_t size = 128 + off_t{8} * info.scene.width * info.scene.height;
    if (fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0 && errno == ENOSPC) sink.fail(ENOSPC);
  }
  return std::make_unique<StreamWriter>(sink, start + fmt::format("{:117}\n", dictionary));
}

}  // namespace cardioid
