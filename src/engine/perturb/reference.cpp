#include "engine/perturb/reference.h"

#include <array>
#include <limits>

#include "engine/reference_watch.h"
#include "formula/machines.h"
#include "system/memory.h"

namespace cardioid {
namespace {

// The nonlinear part that a skipped step may leave out, against its linear part. A thousandth of a pixel at the edge
// of the widest picture is 2^-29 of its offset, which leaves 2^19 for such errors to add up.
constexpr double kSkipTolerance = 0x1p-48;
// An orbit may end once it is this many times the view's spread from the anchor: rebasing there loses as many ulps.
constexpr double kNearEnough = 16;

std::vector<WideReal> values_of(const BigMachine& machine, const Program& program) {
  std::vector<WideReal> values;
  for (std::size_t i = Perturbation::kFirstValue; i < program.outputs.size(); ++i)
    values.push_back(machine.output(i).to_wide());
  return values;
}

// The narrow direction counts, but only down to where doubles can see it.
WideReal narrowest_gain(const WideLinear& map) { return std::max(least_gain(map), most_gain(map).scaled(-40)); }

// Builds the levels of skips as the steps arrive, like carries in a counter.
class SkipTree {
 public:
  SkipTree(Orbit& orbit, const WideReal& reach) : orbit_(orbit), reach_(reach) {}

  void add(Skip skip) {
    for (std::size_t level = 0;; ++level) {
      if (level >= Orbit::kFirstLevel) {
        orbit_.skips.resize(std::max(orbit_.skips.size(), level - Orbit::kFirstLevel + 1));
        orbit_.skips[level - Orbit::kFirstLevel].push_back(skip);
      }
      waiting_.resize(std::max(waiting_.size(), level + 1));
      if (!waiting_[level]) {
        waiting_[level] = skip;
        return;
      }
      skip = joined(*std::exchange(waiting_[level], std::nullopt), skip);
    }
  }

 private:
  [[nodiscard]] Skip joined(const Skip& first, const Skip& second) const {
    const WideReal room = second.radius - most_gain(first.by_t) * reach_;
    return {second.by_d * first.by_d, second.by_d * first.by_t + second.by_t,
            room.mantissa > 0 ? std::min(first.radius, room / most_gain(first.by_d)) : WideReal()};
  }

  Orbit& orbit_;
  WideReal reach_;
  std::vector<std::optional<Skip>> waiting_;
};

// Follows one orbit in high precision, and with it the linear map from the view to the offsets round it.
class OrbitBuilder {
 public:
  OrbitBuilder(const Problem& problem, const Perturbation& step, const RunOptions& options, Reference& reference)
      : problem_(problem),
        step_(step),
        options_(options),
        reference_(reference),
        machine_(step.reference),
        bounds_(step.bounds),
        reach_(problem.grid.reach()),
        c_unit_(problem.scene.julia ? WideLinear() : WideLinear(Linear(1), problem.grid.unit_exponent())) {}

  // `spread` maps t to d at the start. `least_spread` stands in where it is zero, at a critical point.
  void follow(BigComplex z, const BigComplex& c, const BigComplex& anchor, WideLinear spread,
              const WideLinear& least_spread) {
    const bool is_first = reference_.orbits.empty();
    Orbit& orbit = reference_.orbits.emplace_back();
    orbit.first_row = static_cast<std::int64_t>(reference_.rows.size() / reference_.stride);
    SkipTree tree(orbit, reach_);
    ReferenceWatch watch(options_, problem_.scene.iterations, -least_spread.exponent);
    bool opening = is_first && options_.shortcuts && !reference_.start_values;
    if (is_first) reference_.opening = spread;
    std::int64_t widest = least_spread.exponent;

    for (;; ++orbit.steps) {
      begin_row(z, anchor);
      const bool may_end = orbit.steps > 0 || (is_first && problem_.scene.julia);
      if (may_end && (has_escaped(orbit) || has_spread(spread))) break;
      widest = std::max(widest, spread.exponent);
      if (!watch.proceed(orbit.steps, widest - least_spread.exponent)) {
        if (!problem_.scene.iterations) reference_.horizon = orbit.steps;
        break;
      }
      if (attractions_ == 3) {
        reference_.inside =
            reference_.inside || (is_first && options_.shortcuts && (most_gain(spread) * reach_).exponent < -20);
        break;
      }
      const WideReal width = most_gain(spread) * reach_;
      const Skip skip = take_step(z, c, spread, least_spread);
      if (orbit.steps > 0 && options_.shortcuts) tree.add(skip);
      opening = opening && (width < skip.radius || (width.is_zero() && !step_.bends_with_c)) && stays_inside(z, spread);
      if (opening) {
        reference_.opening = spread;
        reference_.opening_steps = orbit.steps + 1;
      }
      if (!is_first && orbit.steps == 0) spread = least_spread;
    }
    row_.resize(Reference::kFirstValue);
    end_row(true);
    mark_skips(orbit);
    last_spread_ = spread;
  }

  [[nodiscard]] const WideLinear& last_spread() const { return last_spread_; }

 private:
  [[nodiscard]] WideReal gap_of(const BigComplex& z) const {
    const double radius = problem_.recurrence.working_radius;
    const double gap = radius * radius - squared_size(z.to_complex());
    if (std::abs(gap) > 0x1p-10 * radius * radius) return std::max(gap, -1e300);
    const BigFloat exact(radius, 128);
    const std::int64_t bits = 2 * std::max(z.re.bits(), z.im.bits());
    return (exact * exact - BigFloat(z.re, bits) * z.re - BigFloat(z.im, bits) * z.im).to_wide();
  }

  // The |d| within which a sample is on the same side of the radius as the reference.
  [[nodiscard]] WideReal clearance(const WideReal& gap) const {
    return gap.mantissa > 0 ? gap / WideReal(4 * problem_.recurrence.working_radius) : WideReal();
  }

  [[nodiscard]] bool stays_inside(const BigComplex& z, const WideLinear& spread) const {
    return most_gain(spread) * reach_ < clearance(gap_of(z));
  }

  void begin_row(const BigComplex& z, const BigComplex& anchor) {
    const auto from = [](const BigFloat& value, const BigFloat& origin) {
      return (origin.is_zero() ? value.to_wide() : (value - origin).to_wide());
    };
    row_ = {z.re.to_wide(), z.im.to_wide(), from(z.re, anchor.re), from(z.im, anchor.im), gap_of(z), {}};
  }

  [[nodiscard]] WideReal from_anchor() const {
    return abs(complex_of(row_[Reference::kFromAnchorRe], row_[Reference::kFromAnchorIm]));
  }

  // A little beyond the radius, so that samples just inside it still have a reference to follow.
  [[nodiscard]] bool has_escaped(const Orbit& orbit) const {
    const double radius = problem_.recurrence.working_radius;
    return orbit.steps > 0 && row_[Reference::kGap].narrow() < -0x1p-9 * radius * radius;
  }

  [[nodiscard]] bool has_spread(const WideLinear& spread) const {
    const Matrix& m = problem_.grid.matrix();
    const WideLinear of_pixels = spread * WideLinear(Linear({m.re_right, m.im_right}, {m.re_up, m.im_up}));
    const double pixels = std::hypot(problem_.scene.width, problem_.scene.height) / 2;
    return !(narrowest_gain(of_pixels) * WideReal(kNearEnough * pixels) < from_anchor());
  }

  // Advances z and the spread, and finishes the row.
  Skip take_step(BigComplex& z, const BigComplex& c, WideLinear& spread, const WideLinear& least_spread) {
    const auto bits_for = [&](const WideLinear& map) {
      const WideReal gain = narrowest_gain(map.is_zero() ? least_spread : map) * WideReal(problem_.grid.least_step());
      // Superattraction doubles the exponent at each step, and is cut short by attractions_.
      return std::clamp<std::int64_t>(-gain.exponent, 0, (1 << 16) + 128 * std::abs(least_spread.exponent)) +
             kReferenceGuardBits;
    };
    const std::array<const BigFloat*, 4> inputs = {&z.re, &z.im, &c.re, &c.im};
    Skip skip;
    WideLinear next;
    // A step that narrows the spread needs more bits than it seemed to.
    for (std::int64_t needed = bits_for(spread), bits = 0; needed > bits; needed = bits_for(next)) {
      bits = (needed + 16 + 63) / 64 * 64;
      machine_.run(inputs, bits);
      skip.by_d = machine_.linear_at(Perturbation::kFirstDerivative);
      skip.by_t = machine_.linear_at(Perturbation::kFirstDerivative + 4) * c_unit_;
      next = skip.by_d * spread + skip.by_t;
    }
    const std::vector<WideReal> values = values_of(machine_, step_.reference);
    skip.radius = linear_radius(skip.by_d, values);
    row_.insert(row_.end(), values.begin(), values.begin() + step_.values);
    end_row(false);
    z = {BigFloat(machine_.output(0)), BigFloat(machine_.output(1))};
    spread = next;
    note_contraction(skip.by_d);
    return skip;
  }

  // A close pass by a critical point shrinks an orbit's neighbourhood once. Only an attracting cycle keeps doing so.
  void note_contraction(const WideLinear& by_d) {
    contraction_ = by_d * contraction_;
    if (contraction_.exponent > -64) return;
    contraction_ = Linear(1);
    ++attractions_;
  }

  WideReal linear_radius(const WideLinear& by_d, const std::vector<WideReal>& values) {
    const WideReal most_dc = most_gain(c_unit_) * reach_;
    const WideReal trial = std::min(from_anchor().scaled(-20), clearance(row_[Reference::kGap]));
    if (trial.is_zero()) return {};
    inputs_.assign(Perturbation::kOffsetInputs, trial);
    inputs_.insert(inputs_.end(), values.begin(), values.end());
    bounds_.run(inputs_);
    // Each bound, over the trial radius or its square, only falls with the radius.
    WideReal radius = std::min(trial, least_gain(by_d) * WideReal(kSkipTolerance) * trial * trial / bounds_.output(0));
    for (std::size_t i = 1; i < step_.bounds.outputs.size(); i += 2) {
      radius = std::min(radius, trial * bounds_.output(i) / bounds_.output(i + 1));
    }
    return step_.bends_with_c && radius < most_dc ? WideReal() : radius;
  }

  void end_row(bool last) {
    std::vector<double>& rows = reference_.rows;
    if (rows.size() + reference_.stride > rows.capacity()) {
      // Twice the rows, and as much again for their skips.
      require_memory(4 * rows.size() * sizeof(double), "the reference orbit");
      rows.reserve(2 * rows.size() + 64 * reference_.stride);
    }
    row_.resize(reference_.stride);
    bool tiny = false;
    for (const WideReal& number : row_) {
      rows.push_back(number.exponent < -1000 ? 0 : number.narrow());
      tiny = tiny || (!number.is_zero() && number.exponent < Reference::kLeastExponent);
    }
    const std::size_t index = rows.size() / reference_.stride - 1;
    if (tiny) reference_.wide_rows[static_cast<std::int64_t>(index)] = row_;
    rows[index * reference_.stride + Reference::kScalarBelow] = last ? -1 : power_of_two(2 * Reference::kLeastExponent);
  }

  void mark_skips(const Orbit& orbit) {
    for (std::size_t n = 0; !orbit.skips.empty() && n < orbit.skips[0].size(); ++n) {
      double& below =
          reference_
              .rows[(orbit.first_row + 1 + (n << Orbit::kFirstLevel)) * reference_.stride + Reference::kScalarBelow];
      below = std::max(below, (orbit.skips[0][n].radius * orbit.skips[0][n].radius).narrow());
    }
  }

  const Problem& problem_;
  const Perturbation& step_;
  const RunOptions& options_;
  Reference& reference_;
  BigMachine machine_;
  WideMachine bounds_;
  WideReal reach_;
  WideLinear c_unit_;
  std::vector<WideReal> row_;
  std::vector<WideReal> inputs_;
  WideLinear contraction_{Linear(1)};
  int attractions_ = 0;
  WideLinear last_spread_;
};

}  // namespace

Reference compute_reference(const Problem& problem, const Perturbation& step, const Perturbation& start,
                            const RunOptions& options) {
  const Grid& grid = problem.grid;
  const WideLinear unit(Linear(1), grid.unit_exponent());
  // A Julia sample that passes the critical point at a distance is then that distance to a power from its orbit.
  const auto degree = static_cast<std::int64_t>(std::min(problem.recurrence.degree, 64.0));
  const std::int64_t bits = grid.center().re.bits();
  const BigComplex c = problem.scene.julia ? problem.constant(degree * bits) : grid.center();

  BigMachine starter(start.reference);
  const std::array<const BigFloat*, 4> inputs = {&c.re, &c.im, &c.re, &c.im};
  starter.run(inputs, c.re.bits());
  const BigComplex anchor{starter.output(0), starter.output(1)};

  Reference reference;
  reference.stride = Reference::kFirstValue + (step.values + 1) / 2 * 2;
  if (!problem.scene.julia) {
    const WideLinear spread = starter.linear_at(Perturbation::kFirstDerivative + 4) * unit;
    if (!problem.recurrence.start.nodes.back().constant || !spread.is_zero())
      reference.start_values = values_of(starter, start.reference);
    OrbitBuilder(problem, step, options, reference).follow(anchor, c, anchor, spread, unit);
    return reference;
  }
  OrbitBuilder of_center(problem, step, options, reference);
  of_center.follow(grid.center(), c, anchor, unit, unit);
  if (reference.inside) return reference;
  const std::int64_t reach_bits = exponent_of(grid.reach());
  const std::int64_t width =
      std::clamp<std::int64_t>(narrowest_gain(of_center.last_spread()).exponent + reach_bits, -bits, 0);
  OrbitBuilder(problem, step, options, reference)
      .follow(anchor, c, anchor, {}, WideLinear(Linear(1), degree * width - reach_bits));
  return reference;
}

}  // namespace cardioid
