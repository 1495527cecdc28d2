#include <tiffio.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>

#include "io/deflate.h"
#include "io/raster_formats.h"

namespace cardioid {
namespace {

constexpr std::size_t kPixelBytes = 3;
// Classic TIFF ends at 4 GiB, and noise does not compress.
constexpr double kLargestClassicBytes = 4.2e9;

int stay_silent(TIFF* /*tiff*/, void* /*user*/, const char* /*module*/, const char* /*format*/, va_list /*values*/) {
  return 1;
}

// One strip a band, each compressed by us so that it happens in parallel.
class TiffWriter final : public RasterWriter {
 public:
  TiffWriter(const RasterInfo& info, ByteSink& sink) : sink_(sink) {
    int file = sink.seekable_file();
    if (file < 0) {
      // A TIFF's header points at its end, so one bound for a pipe is made in a file first.
      spool_.reset(std::tmpfile());
      check(spool_ != nullptr);
      file = fileno(spool_.get());
    }
    const Scene& scene = info.scene;
    const bool big = static_cast<double>(kPixelBytes) * scene.width * scene.height > kLargestClassicBytes;
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), stay_silent, nullptr);
    tiff_.reset(TIFFFdOpenExt(file, "output", big ? "w8" : "w", options.get()));
    check(tiff_ != nullptr);

    const auto set = [this](ttag_t tag, int value) { check(TIFFSetField(tiff_.get(), tag, value) == 1); };
    set(TIFFTAG_IMAGEWIDTH, scene.width);
    set(TIFFTAG_IMAGELENGTH, scene.height);
    set(TIFFTAG_SAMPLESPERPIXEL, kPixelBytes);
    set(TIFFTAG_BITSPERSAMPLE, 8);
    set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    set(TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    set(TIFFTAG_ROWSPERSTRIP, info.band_rows);
  }

  [[nodiscard]] EncodedBand encode(Band band) const override {
    std::string differences = band.bytes;
    const std::size_t stride = band.stride();
    for (std::size_t row = 0; row < band.bytes.size(); row += stride) {
      for (std::size_t i = row + kPixelBytes; i < row + stride; ++i) {
        differences[i] = static_cast<char>(band.bytes[i] - band.bytes[i - kPixelBytes]);
      }
    }
    EncodedBand encoded{band.rows, {}};
    append_deflated(differences, DeflateFraming::kZlib, encoded.bytes);
    return encoded;
  }

  void append(const EncodedBand& band) override {
    const auto size = static_cast<tmsize_t>(band.bytes.size());
    check(TIFFWriteRawStrip(tiff_.get(), strips_++, const_cast<char*>(band.bytes.data()), size) == size);
  }

  void finish() override {
    check(TIFFFlush(tiff_.get()) == 1);
    tiff_.reset();
    if (!spool_) return;
    std::array<char, 1 << 16> block{};
    for (off_t at = 0;;) {
      const ssize_t size = pread(fileno(spool_.get()), block.data(), block.size(), at);
      check(size >= 0);
      if (size == 0) return;
      sink_.write({block.data(), static_cast<std::size_t>(size)});
      at += size;
    }
  }

 private:
  void check(bool succeeded) const {
    if (!succeeded) sink_.fail(errno != 0 ? errno : EIO);
  }

  ByteSink& sink_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_{nullptr, std::fclose};
  // TIFFCleanup leaves the descriptor to its owner.
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFCleanup};
  std::uint32_t strips_ = 0;
};

}  // namespace

std::unique_ptr<RasterWriter> open_tiff(const RasterInfo& info, ByteSink& sink) {
  return std::make_unique<TiffWriter>(info, sink);
}

}  // namespace cardioid
