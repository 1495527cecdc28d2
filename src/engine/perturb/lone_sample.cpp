#include "engine/perturb/lone_sample.h"

#include <array>
#include <bit>

#include "cardioid/error.h"

namespace cardioid {
namespace {

WideReal norm(const WideComplex& z) { return {squared_size(z.mantissa), 2 * z.exponent}; }

}  // namespace

LoneStepper::LoneStepper(const Route& route, const Request& request, Escapes& out)
    : route_(route),
      request_(request),
      out_(out),
      stepper_(request.with_gradient ? route.step.offset_with_slopes : route.step.offset),
      starter_(request.with_gradient ? route.start.offset_with_slopes : route.start.offset) {}

Traveller LoneStepper::begin(std::size_t slot, Complex64 t) {
  const Reference& reference = route_.reference;
  Traveller sample{slot,
                   t,
                   reference.opening * WideComplex(t),
                   reference.opening,
                   reference.opening_steps,
                   reference.opening_steps,
                   Complex64(0x1p900),
                   0};
  if (reference.start_values) {
    inputs_.resize(Perturbation::kOffsetInputs);
    inputs_.insert(inputs_.end(), reference.start_values->begin(), reference.start_values->end());
    apply(starter_, sample);
  }
  return sample;
}

bool LoneStepper::advance(Traveller& sample) {
  for (std::int64_t moves = 1;; ++moves) {
    if (moves % 4096 == 0 && request_.stop.stop_requested()) throw Cancelled();
    look_at(sample.row);
    if (escapes(sample)) return false;
    if (sample.count >= request_.limit || rebase_finds_cycle(sample)) {
      out_.record(sample.slot, sample.count >= request_.limit ? Escapes::kUndecided : Escapes::kInside, 0, {});
      return false;
    }
    if (skip(sample)) continue;
    if (sample.d.exponent >= Reference::kLeastExponent) return true;

    inputs_.resize(Perturbation::kOffsetInputs + route_.step.values);
    for (int i = 0; i < route_.step.values; ++i)
      inputs_[Perturbation::kOffsetInputs + i] = number(Reference::kFirstValue + i);
    apply(stepper_, sample);
    ++sample.row;
    ++sample.count;
  }
}

void LoneStepper::look_at(std::int64_t row) {
  const Reference& reference = route_.reference;
  row_ = reference.row(row);
  const auto wide = reference.wide_rows.empty() ? reference.wide_rows.end() : reference.wide_rows.find(row);
  wide_row_ = wide == reference.wide_rows.end() ? nullptr : wide->second.data();
}

// Compares |Z + d|^2 - |Z|^2 with the gap, which stays exact where Z lies on the circle itself.
bool LoneStepper::escapes(const Traveller& sample) {
  if (sample.count == 0 || sample.count > request_.limit) return false;
  const Complex64 z(row_[Reference::kRe], row_[Reference::kIm]);
  const Complex64 d = sample.d.narrow();
  const Complex64 across = z + z + d;
  const double along = sample.d.mantissa.real() * across.real() + sample.d.mantissa.imag() * across.imag();
  if (std::isfinite(along) && (WideReal(along, sample.d.exponent) - number(Reference::kGap)).mantissa <= 0)
    return false;
  out_.record(sample.slot, sample.count, z + d, sample.slope.narrow());
  return true;
}

bool LoneStepper::rebase_finds_cycle(Traveller& sample) {
  const WideComplex from_anchor =
      complex_of(number(Reference::kFromAnchorRe), number(Reference::kFromAnchorIm)) + sample.d;
  if (row_[Reference::kScalarBelow] >= 0 && !(norm(from_anchor) < norm(sample.d))) return false;
  sample.d = from_anchor;
  sample.row = route_.reference.orbits.back().first_row;
  look_at(sample.row);
  if (!request_.shortcuts) return false;
  if (!(norm(from_anchor) * WideReal(kRebaseCycleTolerance * kRebaseCycleTolerance) <
        norm(from_anchor - sample.remembered)))
    return true;
  if (sample.count >= sample.remember_at) {
    sample.remembered = from_anchor;
    sample.remember_at = 2 * sample.count;
  }
  return false;
}

// Takes the longest skip that starts here and holds for this offset.
bool LoneStepper::skip(Traveller& sample) const {
  const Orbit& orbit = route_.reference.orbit_of(sample.row);
  const auto place = static_cast<std::uint64_t>(sample.row - orbit.first_row - 1);
  const WideReal size = abs(sample.d);
  const Skip* best = nullptr;
  int level = Orbit::kFirstLevel;
  for (const std::vector<Skip>& skips : orbit.skips) {
    if (std::countr_zero(place) < level || place >> level >= skips.size() || !(size < skips[place >> level].radius))
      break;
    best = &skips[place >> level++];
  }
  if (best == nullptr) return false;
  sample.d = best->by_d * sample.d + best->by_t * WideComplex(sample.t);
  if (request_.with_gradient) sample.slope = best->by_d * sample.slope + best->by_t;
  sample.row += std::int64_t{1} << (level - 1);
  sample.count += std::int64_t{1} << (level - 1);
  return true;
}

// The values must be in inputs_ already.
void LoneStepper::apply(WideMachine& machine, Traveller& sample) {
  const std::array<WideComplex, 4> pairs = {sample.d, WideComplex(sample.t) * complex_of(route_.c_unit),
                                            WideComplex(sample.slope.mantissa.of_one, sample.slope.exponent),
                                            WideComplex(sample.slope.mantissa.of_i, sample.slope.exponent)};
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    inputs_[2 * i] = real_part(pairs[i]);
    inputs_[2 * i + 1] = imag_part(pairs[i]);
  }
  inputs_[2 * pairs.size()] = route_.c_unit;
  machine.run(inputs_);
  const auto pair = [&machine](std::size_t at) { return complex_of(machine.output(at), machine.output(at + 1)); };
  sample.d = pair(0);
  if (request_.with_gradient) sample.slope = linear_of(pair(2), pair(4));
}

}  // namespace cardioid
