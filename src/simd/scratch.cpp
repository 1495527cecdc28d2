#include "simd/scratch.h"

#include <hwy/base.h>

#include <array>
#include <bit>
#include <new>
#include <utility>

namespace cardioid {
namespace {

constexpr std::align_val_t kAlignment{64};
// A sanitizer has to see each block's true size and life.
constexpr std::size_t kLargestKept = HWY_IS_ASAN ? 0 : 1 << 19;
constexpr std::size_t kMostKept = 8 << 20;

// Blocks by the power of two that they hold, each pointing to the next.
class Shelves {
 public:
  Shelves() = default;
  Shelves(const Shelves&) = delete;
  Shelves& operator=(const Shelves&) = delete;

  ~Shelves() {
    for (std::size_t shelf = 0; shelf < first_.size(); ++shelf) {
      while (first_[shelf] != nullptr) ::operator delete(take(shelf), kAlignment);
    }
  }

  void* take(std::size_t shelf) {
    if (first_[shelf] == nullptr) return ::operator new (std::size_t{1} << shelf, kAlignment);
    kept_ -= std::size_t{1} << shelf;
    return std::exchange(first_[shelf], *static_cast<void**>(first_[shelf]));
  }

  void keep(void* block, std::size_t shelf) {
    if (kept_ >= kMostKept) return ::operator delete(block, kAlignment);
    kept_ += std::size_t{1} << shelf;
    *static_cast<void**>(block) = std::exchange(first_[shelf], block);
  }

 private:
  std::array<void*, 20> first_{};
  std::size_t kept_ = 0;
};

thread_local Shelves shelves;

std::size_t shelf_for(std::size_t bytes) { return std::bit_width((bytes - 1) | 63); }

}  // namespace

void* take_scratch(std::size_t bytes) {
  return bytes - 1 < kLargestKept ? shelves.take(shelf_for(bytes)) : ::operator new(bytes, kAlignment);
}

void give_back_scratch(void* block, std::size_t bytes) noexcept {
  if (bytes - 1 < kLargestKept) return shelves.keep(block, shelf_for(bytes));
  ::operator delete(block, kAlignment);
}

}  // namespace cardioid
