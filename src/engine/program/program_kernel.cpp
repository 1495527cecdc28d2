// An orbit of an arbitrary formula can come back from beyond the radius, so every step is tested. A lane whose sample
// ends takes the next one at once.
#include "engine/program/program_kernel.h"

#include <bit>
#include <vector>

#include "cardioid/error.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/program/program_kernel.cpp"
#include <hwy/foreach_target.h>

#include "engine/program/lane_machine-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {
namespace {

constexpr std::size_t kFirstState = 2;
constexpr std::int64_t kStepsBetweenReviews = 8;
constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();

class ProgramRun {
 public:
  ProgramRun(const ProgramTask& task, const Points& points, const Request& request, Escapes& out)
      : task_(task), points_(points), request_(request), out_(out), starter_(task.start), machine_(task.step) {}

  HWY_INLINE void run() {
    for (std::size_t lane = 0; lane < kBlock; ++lane) refill(lane);
    std::vector<std::size_t> to_copy;
    for (std::size_t part = 0; part < task_.step.outputs.size(); ++part) {
      if (!machine_.feed_back(part, kFirstState + part)) to_copy.push_back(part);
    }
    const bool radius_clears_two_by_two = task_.radius >= 3;
    const double* z = machine_.lanes(kFirstState);
    const bool z_is_last_square = machine_.ends_in_square_at(kFirstState);
    while (busy_ != 0) {
      const Real square_bits = machine_.run();
      for (const std::size_t part : to_copy) machine_.copy_output(part, kFirstState + part);
      ++now_;
      const bool any_far = !radius_clears_two_by_two ? any_near_radius(z)
                           : z_is_last_square        ? top_bit(square_bits)
                                                     : any_part_from_two(z);
      if (any_far) take_escapes();
      if (now_ % kStepsBetweenReviews == 0) review();
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Complex z_at(std::size_t i) {
    return load(machine_.lanes(kFirstState) + i, machine_.lanes(kFirstState + 1) + i);
  }
  [[nodiscard]] double state(std::size_t part, std::size_t lane) { return machine_.lanes(kFirstState + part)[lane]; }

  // Two quick ways to tell that no lane can have escaped. Both use the top bit of a double's exponent, which is set
  // from 2 up and in NaN, and so can be gathered by OR.
  HWY_INLINE static bool top_bit(Real bits) { return any(hn::Gt(hn::And(bits, all(2)), all(0))); }

  HWY_INLINE static bool any_part_from_two(const double* z) {
    Complex bits = load(z, z + kBlock);
    CARDIOID_UNROLL
    for (std::size_t i = kLanes; i < kBlock; i += kLanes)
      bits = {hn::Or(bits.re, load(z + i)), hn::Or(bits.im, load(z + kBlock + i))};
    return top_bit(hn::Or(bits.re, bits.im));
  }

  // Halving leaves the bit clear for |z|^2 below 4, the least radius squared.
  HWY_INLINE static bool any_near_radius(const double* z) {
    Real bits = all(0);
    CARDIOID_UNROLL
    for (std::size_t i = 0; i < kBlock; i += kLanes) bits = hn::Or(bits, norm(load(z + i, z + kBlock + i)) * all(0.5));
    return top_bit(bits);
  }

  HWY_NOINLINE void take_escapes() {
    std::uint64_t escaped = 0;
    CARDIOID_UNROLL
    for (std::size_t i = 0; i < kBlock; i += kLanes) {
      escaped |= std::uint64_t{bits_of(hn::Not(hn::Le(norm(z_at(i)), all(task_.radius * task_.radius))))} << i;
    }
    for (escaped &= busy_; escaped != 0; escaped &= escaped - 1) {
      const std::size_t lane = std::countr_zero(escaped);
      const std::int64_t count = now_ - born_[lane];
      const Complex64 z(state(0, lane), state(1, lane));
      Linear slope;
      if (out_.with_gradient) slope = {{state(2, lane), state(3, lane)}, {state(4, lane), state(5, lane)}};
      out_.record(slot_[lane], count <= request_.limit ? count : Escapes::kUndecided, z, slope);
      refill(lane);
    }
  }

  // Ends the samples that have passed the limit or met a cycle, by Brent's method.
  HWY_NOINLINE void review() {
    if (now_ % 4096 == 0 && request_.stop.stop_requested()) throw Cancelled();
    std::uint64_t cycled = 0;
    if (request_.shortcuts) {
      CARDIOID_UNROLL
      for (std::size_t i = 0; i < kBlock; i += kLanes) {
        const Complex z = z_at(i);
        const Real apart = hn::Abs(z.re - load(&remembered_re_[i])) + hn::Abs(z.im - load(&remembered_im_[i]));
        cycled |= std::uint64_t{bits_of(hn::Le(apart, all(task_.cycle_tolerance)))} << i;
      }
    }
    for (cycled &= busy_; cycled != 0; cycled &= cycled - 1) end(std::countr_zero(cycled), Escapes::kInside);
    if (now_ < soonest_due_) return;

    std::uint64_t due = 0;
    CARDIOID_UNROLL
    for (std::size_t i = 0; i < kBlock; i += kLanes)
      due |= std::uint64_t{bits_of(less(load(&due_[i]), all_whole(now_ + 1)))} << i;
    for (; due != 0; due &= due - 1) {
      const std::size_t lane = std::countr_zero(due);
      if (now_ - born_[lane] >= request_.limit) {
        end(lane, Escapes::kUndecided);
        continue;
      }
      remembered_re_[lane] = state(0, lane);
      remembered_im_[lane] = state(1, lane);
      schedule(lane, 2 * (now_ - born_[lane]));
    }
    soonest_due_ = *std::min_element(due_.begin(), due_.end());
  }

  HWY_INLINE void schedule(std::size_t lane, std::int64_t age) {
    due_[lane] = born_[lane] + (request_.shortcuts ? std::min(age, request_.limit) : request_.limit);
    soonest_due_ = std::min(soonest_due_, due_[lane]);
  }

  HWY_INLINE void end(std::size_t lane, std::int64_t verdict) {
    out_.record(slot_[lane], verdict, 0, {});
    refill(lane);
  }

  HWY_INLINE void refill(std::size_t lane) {
    if (next_ == points_.size) {
      busy_ &= ~(std::uint64_t{1} << lane);
      due_[lane] = kNever;
      return;
    }
    const std::size_t waiting = next_ % kBlock;
    if (waiting == 0) start_block();
    machine_.lanes(0)[lane] = points_.re[next_];
    machine_.lanes(1)[lane] = points_.im[next_];
    for (std::size_t part = 0; part < task_.step.outputs.size(); ++part) {
      machine_.lanes(kFirstState + part)[lane] = starter_.output(part)[waiting];
    }
    busy_ |= std::uint64_t{1} << lane;
    slot_[lane] = next_++;
    born_[lane] = now_;
    remembered_re_[lane] = std::numeric_limits<double>::quiet_NaN();
    schedule(lane, 32);
  }

  HWY_NOINLINE void start_block() {
    std::copy_n(points_.re.at(next_), kBlock, starter_.lanes(0));
    std::copy_n(points_.im.at(next_), kBlock, starter_.lanes(1));
    starter_.run();
  }

  const ProgramTask& task_;
  const Points& points_;
  const Request& request_;
  Escapes& out_;
  LaneMachine<true> starter_;
  LaneMachine<true> machine_;
  std::size_t next_ = 0;
  std::int64_t now_ = 0;
  std::int64_t soonest_due_ = kNever;
  std::uint64_t busy_ = 0;
  std::array<std::size_t, kBlock> slot_{};
  std::array<std::int64_t, kBlock> born_{};
  std::array<std::int64_t, kBlock> due_{};
  std::array<double, kBlock> remembered_re_{};
  std::array<double, kBlock> remembered_im_{};
};

}  // namespace

void iterate_lanes(const ProgramTask& task, const Points& points, const Request& request, Escapes& out) {
  ProgramRun(task, points, request, out).run();
}

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cardioid {

Escapes iterate_program(SimdTarget target, const ProgramTask& task, const Points& points, const Request& request) {
  Escapes escapes(points.size, request.with_gradient);
  CARDIOID_FOR_TARGET(target, iterate_lanes)(task, points, request, escapes);
  return escapes;
}

}  // namespace cardioid
#endif
