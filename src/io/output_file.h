#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "io/byte_sink.h"

namespace cardioid {

/// A file that takes its name only when it is complete, so a failure never harms what was there.
/// `-` is standard output. It, pipes and devices are written as the bytes come.
class OutputFile final : public ByteSink {
 public:
  /// Throws InputError if the path cannot be written.
  explicit OutputFile(const std::filesystem::path& path);
  /// Discards the file unless it was committed.
  ~OutputFile() override;

  void write(std::string_view bytes) override;
  [[nodiscard]] int seekable_file() const override { return target_.empty() ? -1 : descriptor_; }
  [[noreturn]] void fail(int error) const override;

  /// Gives the file its name. Throws WorkError.
  void commit();

 private:
  void open_hidden(const std::filesystem::path& path);
  [[noreturn]] void refuse(std::string_view reason) const;

  std::string shown_;
  std::filesystem::path target_;     // empty when writing in place
  std::filesystem::path temporary_;  // empty while the file has no name
  int descriptor_ = -1;
};

}  // namespace cardioid
