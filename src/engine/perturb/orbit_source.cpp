#include "engine/perturb/orbit_source.h"

#include <algorithm>
#include <array>

#include "engine/tape.h"

namespace cardioid {
namespace {

// On a tape, a step is its next point and then the reference program's outputs from the derivatives on.
constexpr std::size_t kPointNumbers = 5;
constexpr std::size_t kDerivativeNumbers = Perturbation::kFirstValue - Perturbation::kFirstDerivative;

}  // namespace

OrbitSource::OrbitSource(const Perturbation& step, Start start, const std::vector<WideReal>* play,
                         std::vector<WideReal>* record)
    : machine_(step.reference),
      outputs_(step.reference.outputs.size()),
      now_(std::move(start)),
      play_(play),
      record_(record) {}

WideReal OrbitSource::gap() const {
  const BigComplex& z = now_.z;
  const double gap = now_.radius * now_.radius - squared_size(z.to_complex());
  if (std::abs(gap) > 0x1p-10 * now_.radius * now_.radius) return std::max(gap, -1e300);
  const BigFloat radius(now_.radius, 128);
  const std::int64_t bits = 2 * std::max(z.re.bits(), z.im.bits());
  return (radius * radius - BigFloat(z.re, bits) * z.re - BigFloat(z.im, bits) * z.im).to_wide();
}

OrbitPoint OrbitSource::point() const {
  const auto from = [](const BigFloat& value, const BigFloat& origin) {
    return origin.is_zero() ? value.to_wide() : (value - origin).to_wide();
  };
  return {now_.z.re.to_wide(), now_.z.im.to_wide(), from(now_.z.re, now_.anchor.re), from(now_.z.im, now_.anchor.im),
          gap()};
}

OrbitStep OrbitSource::step_of(std::span<const WideReal> n) const {
  const auto linear = [n](std::size_t at) {
    return linear_of(complex_of(n[at], n[at + 1]), complex_of(n[at + 2], n[at + 3]));
  };
  return {linear(kPointNumbers),
          linear(kPointNumbers + 4),
          {n.begin() + kPointNumbers + kDerivativeNumbers, n.end()},
          {n[0], n[1], n[2], n[3], n[4]}};
}

std::optional<OrbitStep> OrbitSource::step(const Precision& precision) {
  const std::size_t size = kPointNumbers + outputs_ - Perturbation::kFirstDerivative;
  if (play_ != nullptr) {
    if (play_->size() - played_ < size) return std::nullopt;
    return step_of(std::span(*play_).subspan(std::exchange(played_, played_ + size), size));
  }

  std::vector<WideReal> numbers(size);
  const std::array<const BigFloat*, 4> inputs = {&now_.z.re, &now_.z.im, &now_.c.re, &now_.c.im};
  // A step that narrows the view's spread needs more bits than it seemed to.
  for (std::int64_t needed = precision(nullptr), bits = 0; needed > bits;) {
    bits = (needed + 16 + 63) / 64 * 64;
    machine_.run(inputs, bits);
    for (std::size_t i = kPointNumbers; i < size; ++i)
      numbers[i] = machine_.output(i - kPointNumbers + Perturbation::kFirstDerivative).to_wide();
    const OrbitStep trial = step_of(numbers);
    needed = precision(&trial);
  }
  now_.z = {BigFloat(machine_.output(0)), BigFloat(machine_.output(1))};
  const OrbitPoint next = point();
  std::ranges::copy(std::array{next.re, next.im, next.from_anchor_re, next.from_anchor_im, next.gap}, numbers.begin());
  for (std::size_t i = 0; record_ != nullptr && i < size; ++i) record_on(*record_, numbers[i]);
  return step_of(numbers);
}

}  // namespace cardioid
