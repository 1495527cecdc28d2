#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "cardioid/run.h"
#include "engine/tape.h"
#include "formula/perturbation.h"

namespace cardioid {

/// Many steps at once, for offsets small enough to be linear: d becomes by_d d + by_t t, with t in grid units.
struct Skip {
  WideLinear by_d{Linear(1)};
  WideLinear by_t;
  /// The |d| up to which it holds.
  WideReal radius{1.0};
};

/// One high-precision orbit among a reference's rows.
struct Orbit {
  /// Shorter skips save less than they cost.
  static constexpr int kFirstLevel = 3;

  std::int64_t first_row = 0;
  std::int64_t steps = 0;
  /// skips[k][n] covers the 2^(k + kFirstLevel) steps from step 1 + n 2^(k + kFirstLevel). Step 0 is commonly taken
  /// at a critical point, where nothing is linear.
  std::vector<std::vector<Skip>> skips;
};

/// The orbits that samples follow at small offsets, one row of numbers a step.
struct Reference {
  /// A row is an OrbitPoint and two more numbers. The perturbation's values follow.
  enum Column : std::size_t {
    kRe,
    kIm,
    kFromAnchorRe,
    kFromAnchorIm,
    kGap,
    /// A sample with |d|^2 below this leaves the SIMD loop: it can skip, or doubles cannot hold it. Negative in an
    /// orbit's last row.
    kScalarBelow,
    /// Up to this |d|^2 a sample can neither escape nor need rebasing.
    kCalmBelow,
    kFirstValue,
  };
  /// Numbers below 2^this are not left to doubles.
  static constexpr std::int64_t kLeastExponent = -300;

  std::size_t stride = 0;
  std::vector<double> rows;
  /// The rows that hold such numbers, in full.
  std::unordered_map<std::int64_t, std::vector<WideReal>> wide_rows;
  /// The centre's orbit, and for a Julia set then the critical point's. Samples are rebased to the last.
  std::vector<Orbit> orbits;

  /// Every sample starts at this step of the first orbit, with d = opening t.
  std::int64_t opening_steps = 0;
  WideLinear opening;
  /// Where the start depends on c, the values for its perturbation, which gives the first d instead.
  std::optional<std::vector<WideReal>> start_values;
  /// The whole view falls into an attracting cycle.
  bool inside = false;
  /// The first orbit ended at this step without having spread the view, and is no good beyond it.
  std::optional<std::int64_t> horizon;

  [[nodiscard]] const double* row(std::int64_t index) const { return &rows[index * stride]; }
  [[nodiscard]] const Orbit& orbit_of(std::int64_t index) const {
    return index < orbits.back().first_row ? orbits.front() : orbits.back();
  }
};

/// Throws Cancelled, or WorkError if the orbits do not fit in memory.
Reference compute_reference(const Problem& problem, const Perturbation& step, const Perturbation& start,
                            const RunOptions& options, TapeUse tape);

}  // namespace cardioid
