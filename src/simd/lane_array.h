#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>

#include "simd/scratch.h"

namespace cardioid {

/// Scratch numbers for kernels: aligned, and with zeroed room past the end, so that loops run in whole groups of
/// vectors without a scalar tail. The first `size` elements start unset.
template <class T>
class LaneArray {
 public:
  /// Two of the widest groups of interleaved vectors.
  static constexpr std::size_t kSlack = 136;

  LaneArray() = default;
  explicit LaneArray(std::size_t size)
      : data_(static_cast<T*>(take_scratch(bytes_for(size))), Release{bytes_for(size)}) {
    std::fill_n(data() + size, kSlack, T{});
  }

  [[nodiscard]] T* data() { return data_.get(); }
  [[nodiscard]] const T* data() const { return data_.get(); }
  [[nodiscard]] T* at(std::size_t index) { return data() + index; }
  [[nodiscard]] const T* at(std::size_t index) const { return data() + index; }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }

 private:
  static std::size_t bytes_for(std::size_t size) { return (size + kSlack) * sizeof(T); }

  struct Release {
    std::size_t bytes;
    void operator()(T* data) const { give_back_scratch(data, bytes); }
  };
  std::unique_ptr<T, Release> data_;
};

}  // namespace cardioid
