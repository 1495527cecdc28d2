// Runs lane code on a block of vectors. Compiled once for each target, hence the guard that flips.
#if defined(CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#undef CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#else
#define CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#endif

#include "engine/program/lane_code.h"
#include "simd/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {

/// Each instruction works on this many vectors, which spreads the cost of decoding it.
inline constexpr std::size_t kBlockVectors = 8;
inline constexpr std::size_t kBlock = kBlockVectors * kLanes;

/// Without kFunctions it knows only sums, products, abs and choices.
template <bool kFunctions>
class LaneMachine {
 public:
  explicit LaneMachine(const LaneCode& code) : code_(code), file_(code.registers * kBlock) {
    std::fill_n(file_.data(), code.registers * kBlock, 0.0);
    for (const auto& [index, value] : code.constants) std::fill_n(lanes(index), kBlock, value);
    for (const LaneCode::Instruction& step : code.instructions) {
      const int kind = step.fused == LaneCode::Fused::kNone ? static_cast<int>(step.op) : kind_of(step.fused);
      steps_.push_back({kind, lanes(step.out), lanes(step.a), lanes(step.b), lanes(step.c)});
    }
  }

  /// The kBlock numbers of a register.
  [[nodiscard]] HWY_INLINE double* lanes(std::size_t index) { return file_.at(index * kBlock); }
  [[nodiscard]] HWY_INLINE const double* output(std::size_t index) { return lanes(code_.outputs[index]); }

  HWY_INLINE void copy_output(std::size_t index, std::size_t to_input) {
    const double* from = output(index);
    double* to = lanes(to_input);
    CARDIOID_UNROLL
    for (std::size_t i = 0; i < kBlock; i += kLanes) store(load(from + i), to + i);
  }

// Lambdas would not take the target's instruction set with every compiler.
#define CARDIOID_EACH(unroll, result)                       \
  unroll for (std::size_t i = 0; i < kBlock; i += kLanes) { \
    [[maybe_unused]] const Real a = load(step.a + i);       \
    [[maybe_unused]] const Real b = load(step.b + i);       \
    [[maybe_unused]] const Real c = load(step.c + i);       \
    store(result, step.out + i);                            \
  }                                                         \
  break

  HWY_INLINE void run() {
    using Fused = LaneCode::Fused;
    for (const Step step : steps_) {
      switch (step.kind) {
        case kind_of(Op::kAdd):
          CARDIOID_EACH(CARDIOID_UNROLL, a + b);
        case kind_of(Op::kSubtract):
          CARDIOID_EACH(CARDIOID_UNROLL, a - b);
        case kind_of(Op::kMultiply):
          CARDIOID_EACH(CARDIOID_UNROLL, a * b);
        case kind_of(Op::kNegate):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::Neg(a));
        case kind_of(Op::kAbs):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::Abs(a));
        case kind_of(Op::kIfNegative):
          CARDIOID_EACH(CARDIOID_UNROLL, select(hn::Lt(a, all(0)), b, c));
        case kind_of(Fused::kMultiplyAdd):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::MulAdd(a, b, c));
        case kind_of(Fused::kMultiplySubtract):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::MulSub(a, b, c));
        case kind_of(Fused::kNegativeMultiplyAdd):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::NegMulAdd(a, b, c));
        case kind_of(Fused::kTwiceMultiplyAdd):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::MulAdd(a + a, b, c));
        case kind_of(Fused::kSquaresAdd):
          CARDIOID_EACH(CARDIOID_UNROLL, hn::MulAdd(a, a, hn::NegMulAdd(b, b, c)));
        default:
          if constexpr (kFunctions) run_function(step);
      }
    }
  }

 private:
  struct Step {
    int kind;
    double* out;
    const double* a;
    const double* b;
    const double* c;
  };

  static constexpr int kind_of(Op op) { return static_cast<int>(op); }
  static constexpr int kind_of(LaneCode::Fused fused) { return kind_of(Op::kAtan2) + static_cast<int>(fused); }

  HWY_NOINLINE static void run_function(const Step& step) {
    switch (static_cast<Op>(step.kind)) {
      case Op::kDivide:
        CARDIOID_EACH(, a / b);
      case Op::kSqrt:
        CARDIOID_EACH(, hn::Sqrt(a));
      case Op::kExp:
        CARDIOID_EACH(, exp_of(a));
      case Op::kLog:
        CARDIOID_EACH(, any_log_of(a));
      case Op::kSin:
        CARDIOID_EACH(, sine_of<false>(a));
      case Op::kCos:
        CARDIOID_EACH(, sine_of<true>(a));
      default:
        CARDIOID_EACH(, atan2_of(a, b));
    }
  }
#undef CARDIOID_EACH

  const LaneCode& code_;
  LaneArray<double> file_;
  std::vector<Step> steps_;
};

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
