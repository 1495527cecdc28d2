#pragma once

#include <atomic>
#include <exception>
#include <type_traits>

namespace cardioid {

/// Holds a pipeline's first exception until it has drained. oneTBB leaks the items in flight if a stage throws.
class FirstFailure {
 public:
  /// The stage's result, or an empty one if it throws or another has.
  template <class Stage>
  std::invoke_result_t<Stage> guard(Stage stage) {
    try {
      if (!happened()) return stage();
    } catch (...) {
      if (!happened_.exchange(true)) failure_ = std::current_exception();
    }
    return std::invoke_result_t<Stage>();
  }

  [[nodiscard]] bool happened() const { return happened_; }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> happened_ = false;
  std::exception_ptr failure_;
};

}  // namespace cardioid
