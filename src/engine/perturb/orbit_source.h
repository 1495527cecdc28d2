#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "formula/machines.h"
#include "formula/perturbation.h"

namespace cardioid {

/// One value Z of a reference orbit.
struct OrbitPoint {
  WideReal re;
  WideReal im;
  /// Z less the anchor, the point where the orbit that samples are rebased to starts.
  WideReal from_anchor_re;
  WideReal from_anchor_im;
  /// radius^2 - |Z|^2.
  WideReal gap;

  [[nodiscard]] WideReal from_anchor() const { return abs(complex_of(from_anchor_re, from_anchor_im)); }
};

/// The step from one value to the next.
struct OrbitStep {
  WideLinear by_z;
  WideLinear by_c;
  /// What the perturbation's programs need of the reference.
  std::vector<WideReal> values;
  OrbitPoint next;
};

/// Gives a reference orbit step by step: from a tape if there is one to play, or else from big floats.
class OrbitSource {
 public:
  struct Start {
    BigComplex z;
    BigComplex c;
    BigComplex anchor;
    double radius;
  };

  /// The bits that a step needs, once its derivatives are known, or before that if there are none.
  using Precision = std::function<std::int64_t(const OrbitStep*)>;

  OrbitSource(const Perturbation& step, Start start, const std::vector<WideReal>* play, std::vector<WideReal>* record);

  [[nodiscard]] OrbitPoint point() const;
  /// Nothing at the end of a tape.
  std::optional<OrbitStep> step(const Precision& precision);

 private:
  [[nodiscard]] WideReal gap() const;
  [[nodiscard]] OrbitStep step_of(std::span<const WideReal> numbers) const;

  BigMachine machine_;
  std::size_t outputs_;
  Start now_;
  const std::vector<WideReal>* play_;
  std::vector<WideReal>* record_;
  std::size_t played_ = 0;
};

}  // namespace cardioid
