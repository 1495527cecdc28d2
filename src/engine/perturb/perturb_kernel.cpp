// Each lane follows its own row of the reference. Plain steps and rebasing stay in the lanes; anything else goes to
// LoneStepper, and a lane whose sample ends takes the next one at once.
#include "engine/perturb/perturb_kernel.h"

#include <bit>

#include "cardioid/error.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/perturb/perturb_kernel.cpp"
#include <hwy/foreach_target.h>

#include "engine/program/lane_machine-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {
namespace {

// The machine's inputs.
constexpr std::size_t kD = 0;
constexpr std::size_t kDc = 2;
constexpr std::size_t kSlope = 4;
constexpr std::size_t kCUnit = 8;

class PerturbRun {
 public:
  PerturbRun(const Route& route, const LaneCode& code, const Points& offsets, const Request& request, Escapes& out)
      : route_(route),
        reference_(route.reference),
        offsets_(offsets),
        request_(request),
        machine_(code),
        lone_(route, request, out) {
    std::fill_n(machine_.lanes(kCUnit), kBlock, route.c_unit.narrow());
    rows_.fill(reference_.rows.data());
  }

  HWY_INLINE void run() {
    for (std::size_t lane = 0; lane < kBlock; ++lane) refill(lane);
    for (std::int64_t steps = 1; busy_ != 0; ++steps) {
      if (steps % 1024 == 0 && request_.stop.stop_requested()) throw Cancelled();
      step();
      for (std::uint64_t lanes = check() & busy_; lanes != 0; lanes &= lanes - 1) {
        const std::size_t lane = std::countr_zero(lanes);
        Traveller sample = take_out(lane);
        if (lone_.advance(sample)) {
          put_in(lane, sample);
        } else {
          refill(lane);
        }
      }
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Complex pair_at(std::size_t input, std::size_t i) {
    return load(machine_.lanes(input) + i, machine_.lanes(input + 1) + i);
  }
  [[nodiscard]] Complex64 lane_pair(std::size_t input, std::size_t lane) {
    return {machine_.lanes(input)[lane], machine_.lanes(input + 1)[lane]};
  }
  void set_lane_pair(std::size_t input, std::size_t lane, Complex64 value) {
    machine_.lanes(input)[lane] = value.real();
    machine_.lanes(input + 1)[lane] = value.imag();
  }

  HWY_INLINE void step() {
    for (int value = 0; value < route_.step.values; value += 2) {
      double* first = machine_.lanes(Perturbation::kOffsetInputs + value);
      double* second = value + 1 < route_.step.values ? first + kBlock : spare_.data();
      CARDIOID_UNROLL
      for (std::size_t i = 0; i < kBlock; i += kLanes)
        store(load_pairs(&rows_[i], Reference::kFirstValue + value), first + i, second + i);
    }
    machine_.run();
    for (std::size_t part = 0; request_.with_gradient && part < 4; ++part)
      machine_.copy_output(2 + part, kSlope + part);
    for (std::size_t lane = 0; lane < kBlock; ++lane) rows_[lane] += strides_[lane];
  }

  // Takes the step's result and rebases where it should. Returns the lanes that need more than that.
  HWY_INLINE std::uint64_t check() {
    const double* anchor_row = reference_.row(reference_.orbits.back().first_row);
    const Whole last_count = all_whole(request_.limit - 1);
    const Real least = all(power_of_two(2 * Reference::kLeastExponent));
    std::uint64_t special = 0;
    std::uint64_t rebased = 0;
    for (std::size_t i = 0; i < kBlock; i += kLanes) {
      Complex d = load(machine_.output(0) + i, machine_.output(1) + i);
      const Whole count = load(&count_[i]) + all_whole(1);
      const Complex below_and_calm = load_pairs(&rows_[i], Reference::kScalarBelow);
      const Real d_norm = norm(d);
      store(count, &count_[i]);
      const Mask calm = hn::And(hn::Ge(d_norm, below_and_calm.re), hn::Lt(d_norm, below_and_calm.im));
      if (hn::AllTrue(kReal, hn::AndNot(less(last_count, count), calm))) {
        store(d, machine_.lanes(kD) + i, machine_.lanes(kD + 1) + i);
        continue;
      }
      const Complex z = load_pairs(&rows_[i], Reference::kRe);
      const Complex from_anchor = plus(load_pairs(&rows_[i], Reference::kFromAnchorRe), d);
      const Real gap = load_pairs(&rows_[i], Reference::kGap).re;
      const Real along = hn::MulAdd(d.re, z.re + z.re + d.re, d.im * (z.im + z.im + d.im));
      const Real anchor_norm = norm(from_anchor);
      Mask leaves = hn::Or(hn::Not(hn::Le(along, gap)), less(last_count, count));
      leaves = hn::Or(leaves, hn::Or(hn::Lt(d_norm, hn::Max(below_and_calm.re, least)), hn::Lt(anchor_norm, least)));
      Mask rebase = hn::Or(hn::Lt(anchor_norm, d_norm), hn::Lt(below_and_calm.re, all(0)));
      if (request_.shortcuts) {
        const Complex remembered = load(&remembered_re_[i], &remembered_im_[i]);
        const Real apart = norm({from_anchor.re - remembered.re, from_anchor.im - remembered.im});
        const Mask again = hn::Le(apart, anchor_norm * all(kRebaseCycleTolerance * kRebaseCycleTolerance));
        leaves = hn::Or(leaves, hn::And(rebase, again));
        const Whole remember_at = load(&remember_at_[i]);
        const Mask remember = hn::AndNot(hn::Or(leaves, less(count, remember_at)), rebase);
        store(select(remember, from_anchor, remembered), &remembered_re_[i], &remembered_im_[i]);
        store(select(remember, count + count, remember_at), &remember_at_[i]);
      }
      rebase = hn::AndNot(leaves, rebase);
      store(select(rebase, from_anchor, d), machine_.lanes(kD) + i, machine_.lanes(kD + 1) + i);
      special |= std::uint64_t{bits_of(leaves)} << i;
      rebased |= std::uint64_t{bits_of(rebase)} << i;
    }
    for (; rebased != 0; rebased &= rebased - 1) rows_[std::countr_zero(rebased)] = anchor_row;
    return special;
  }

  Traveller take_out(std::size_t lane) {
    const std::size_t slot = slot_[lane];
    // What was remembered while it was too small for doubles is not in the lanes.
    const Complex64 remembered(remembered_re_[lane], remembered_im_[lane]);
    Traveller sample{slot,
                     {offsets_.re[slot], offsets_.im[slot]},
                     lane_pair(kD, lane),
                     {},
                     (rows_[lane] - reference_.rows.data()) / static_cast<std::ptrdiff_t>(reference_.stride),
                     count_[lane],
                     remembered == 0.0 ? wide_remembered_[lane] : remembered,
                     remember_at_[lane]};
    if (request_.with_gradient) sample.slope = Linear(lane_pair(kSlope, lane), lane_pair(kSlope + 2, lane));
    return sample;
  }

  void put_in(std::size_t lane, const Traveller& sample) {
    set_lane_pair(kD, lane, sample.d.narrow());
    if (request_.with_gradient) {
      set_lane_pair(kSlope, lane, sample.slope.narrow().of_one);
      set_lane_pair(kSlope + 2, lane, sample.slope.narrow().of_i);
    }
    rows_[lane] = reference_.row(sample.row);
    count_[lane] = sample.count;
    const Complex64 remembered =
        sample.remembered.exponent < Reference::kLeastExponent ? 0 : sample.remembered.narrow();
    remembered_re_[lane] = remembered.real();
    remembered_im_[lane] = remembered.imag();
    wide_remembered_[lane] = sample.remembered;
    remember_at_[lane] = sample.remember_at;
  }

  void refill(std::size_t lane) {
    while (next_ < offsets_.size) {
      Traveller sample = lone_.begin(next_, {offsets_.re[next_], offsets_.im[next_]});
      ++next_;
      if (!lone_.advance(sample)) continue;
      put_in(lane, sample);
      // Far below the offsets that lanes hold, dc would only be a slow subnormal.
      set_lane_pair(kDc, lane, route_.c_unit.exponent < -900 ? 0 : sample.t * route_.c_unit.narrow());
      slot_[lane] = sample.slot;
      strides_[lane] = reference_.stride;
      busy_ |= std::uint64_t{1} << lane;
      return;
    }
    busy_ &= ~(std::uint64_t{1} << lane);
    strides_[lane] = 0;
    set_lane_pair(kD, lane, 0);
    set_lane_pair(kDc, lane, 0);
  }

  const Route& route_;
  const Reference& reference_;
  const Points& offsets_;
  const Request& request_;
  LaneMachine<false> machine_;
  LoneStepper lone_;
  std::size_t next_ = 0;
  std::uint64_t busy_ = 0;
  std::array<const double*, kBlock> rows_{};
  std::array<std::size_t, kBlock> strides_{};  // 0 in idle lanes, which stay where they are
  std::array<std::size_t, kBlock> slot_{};
  std::array<std::int64_t, kBlock> count_{};
  std::array<std::int64_t, kBlock> remember_at_{};
  std::array<double, kBlock> remembered_re_{};
  std::array<double, kBlock> remembered_im_{};
  std::array<WideComplex, kBlock> wide_remembered_{};
  std::array<double, kBlock> spare_{};
};

}  // namespace

void follow_offsets(const Route& route, const LaneCode& code, const Points& offsets, const Request& request,
                    Escapes& out) {
  PerturbRun(route, code, offsets, request, out).run();
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {

Escapes iterate_offsets(SimdTarget target, const Route& route, const LaneCode& code, const Points& offsets,
                        const Request& request) {
  Escapes escapes(offsets.size, request.with_gradient);
  CARDIOID_FOR_TARGET(target, follow_offsets)(route, code, offsets, request, escapes);
  return escapes;
}

}  // namespace cardioid
#endif
