#pragma once

#include <cstdint>
#include <vector>

#include "cardioid/run.h"
#include "cardioid/samples.h"
#include "cardioid/scene.h"

namespace cardioid {

struct VerifyOptions {
  static constexpr std::int64_t kMaxPixels = 10'000'000;

  /// How many different pixels to check, or all of them if there are fewer.
  std::int64_t pixels = 100;
  /// The same seed picks the same pixels.
  std::uint64_t seed = 1;
};

struct WrongPixel {
  int x = 0;
  int y = 0;
  std::int64_t count = 0;
  std::int64_t proved = 0;
};

struct Verification {
  std::int64_t iteration_limit = 0;
  std::int64_t agreed = 0;
  /// Pixels for which no one count could be proved for every point within 1/1000 pixel.
  std::int64_t too_close = 0;
  std::vector<WrongPixel> wrong;
};

/// Renders the scene, then checks some of its counts by plain arbitrary-precision iteration with an error ball.
/// Throws InputError for a formula that does not zoom deep.
Verification verify(const Scene& scene, const VerifyOptions& what = {}, const RunOptions& options = {});

/// Checks counts that were computed before, one for each of the scene's pixels.
Verification verify_counts(const Scene& scene, const Samples& counts, const VerifyOptions& what = {},
                           const RunOptions& options = {});

}  // namespace cardioid
