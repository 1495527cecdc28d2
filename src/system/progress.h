#pragma once

#include <chrono>
#include <string_view>

#include "cardioid/run.h"

namespace cardioid {

/// Tells the caller that `done` of `all` are done.
template <class Done, class All>
void report(const RunOptions& options, std::string_view stage, Done done, All all) {
  if (options.progress) options.progress(stage, static_cast<double>(done) / static_cast<double>(all));
}

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace cardioid
