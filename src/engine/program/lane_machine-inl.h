// Runs lane code on a block of vectors. Compiled once for each target, hence the guard that flips.
#if defined(CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#undef CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#else
#define CARDIOID_ENGINE_PROGRAM_LANE_MACHINE_INL_H
#endif

#include <algorithm>
#include <vector>

#include "engine/program/lane_code.h"
#include "simd/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cardioid::HWY_NAMESPACE {

/// Each instruction works on this many vectors, which spreads the cost of decoding it. Sets of lanes fit 64 bits.
inline constexpr std::size_t kBlockVectors = std::min<std::size_t>(16, 64 / kLanes);
inline constexpr std::size_t kBlock = kBlockVectors * kLanes;

/// Without kFunctions it knows only sums, products, abs and choices.
template <bool kFunctions>
class LaneMachine {
 public:
  explicit LaneMachine(const LaneCode& code) : file_(code.registers * kBlock) {
    std::fill_n(file_.data(), code.registers * kBlock, 0.0);
    for (const auto& [index, value] : code.constants) std::fill_n(lanes(index), kBlock, value);
    for (const LaneCode::Instruction& step : code.instructions) {
      const int kind = step.fused == LaneCode::Fused::kNone ? static_cast<int>(step.op) : kind_of(step.fused);
      const Step next{kind, lanes(step.out), lanes(step.a), lanes(step.b), lanes(step.c)};
      if (steps_.empty() || !join_as_square(steps_.back(), next)) steps_.push_back(next);
    }
    for (const int output : code.outputs) outputs_.push_back(lanes(output));
  }

  /// The kBlock numbers of a register.
  [[nodiscard]] HWY_INLINE double* lanes(std::size_t index) { return file_.at(index * kBlock); }
  [[nodiscard]] HWY_INLINE const double* output(std::size_t index) { return outputs_[index]; }

  /// Has an output written straight over an input, where nothing needs either register afterwards.
  /// Returns whether it could.
  bool feed_back(std::size_t index, std::size_t to_input) {
    const double* from = outputs_[index];
    double* to = lanes(to_input);
    if (std::count(outputs_.begin(), outputs_.end(), from) > 1) return false;
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      if (step->out == from || step->second_out == from) {
        outputs_[index] = (step->out == from ? step->out : step->second_out) = to;
        return true;
      }
      for (const double* operand : {step->a, step->b, step->c, step->d}) {
        if (operand == from || operand == to) return false;
      }
    }
    return false;
  }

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

  /// Whether the last instruction is a complex square, written to this register and the next.
  [[nodiscard]] bool ends_in_square_at(std::size_t index) {
    return !steps_.empty() && steps_.back().kind == kComplexSquareAdd && steps_.back().out == lanes(index) &&
           steps_.back().second_out == lanes(index + 1);
  }

  /// Returns the OR of all that the last complex square wrote, which spares a test for escape from loading it again.
  HWY_INLINE Real run() {
    using Fused = LaneCode::Fused;
    Real square_bits = all(0);
    for (const Step& next : steps_) {
      // A copy, since any vector store might otherwise change the pointers.
      const Step step{0, next.out, next.a, next.b, next.c};
      switch (next.kind) {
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
        case kComplexSquareAdd:
          square_bits = square_add(next);
          break;
        default:
          if constexpr (kFunctions) run_function(next);
      }
    }
    return square_bits;
  }

 private:
  struct Step {
    int kind;
    double* out;
    const double* a;
    const double* b;
    const double* c;
    const double* d = nullptr;
    double* second_out = nullptr;
  };

  static constexpr int kind_of(Op op) { return static_cast<int>(op); }
  static constexpr int kind_of(LaneCode::Fused fused) { return kind_of(Op::kAtan2) + static_cast<int>(fused); }

  // Both parts of (a + ib)^2 + (c + id) in one pass, since loads and stores are what an interpreter waits for.
  static constexpr int kComplexSquareAdd =
      static_cast<int>(Op::kAtan2) + static_cast<int>(LaneCode::Fused::kSquaresAdd) + 1;

  static bool join_as_square(Step& first, const Step& second) {
    const bool re_first = first.kind == kind_of(LaneCode::Fused::kSquaresAdd);
    const Step re = re_first ? first : second;
    const Step im = re_first ? second : first;
    if (re.kind != kind_of(LaneCode::Fused::kSquaresAdd) || im.kind != kind_of(LaneCode::Fused::kTwiceMultiplyAdd))
      return false;
    if (std::minmax(re.a, re.b) != std::minmax(im.a, im.b)) return false;
    if (first.out == second.a || first.out == second.b || first.out == second.c) return false;
    first = {kComplexSquareAdd, re.out, re.a, re.b, re.c, im.c, im.out};
    return true;
  }

  HWY_INLINE static Real square_add(const Step& next) {
    const Step step{0, next.out, next.a, next.b, next.c, next.d, next.second_out};
    std::array<Real, 2> bits = {all(0), all(0)};
    CARDIOID_UNROLL
    for (std::size_t i = 0; i < kBlock; i += kLanes) {
      const Complex z = load(step.a + i, step.b + i);
      const Complex c = load(step.c + i, step.d + i);
      const Complex sum = {hn::MulAdd(z.re, z.re, hn::NegMulAdd(z.im, z.im, c.re)),
                           hn::MulAdd(z.re + z.re, z.im, c.im)};
      store(sum, step.out + i, step.second_out + i);
      bits[i / kLanes % 2] = hn::Or(bits[i / kLanes % 2], hn::Or(sum.re, sum.im));
    }
    return hn::Or(bits[0], bits[1]);
  }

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

  LaneArray<double> file_;
  std::vector<Step> steps_;
  std::vector<const double*> outputs_;
};

}  // namespace cardioid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
