#include "formula/machines.h"

#include <cmath>
#include <limits>
#include <numbers>

namespace cardioid {
namespace {

long double plain_result(Op op, long double a, long double b, long double c) {
  switch (op) {
    case Op::kAdd:
      return a + b;
    case Op::kSubtract:
      return a - b;
    case Op::kMultiply:
      return a * b;
    case Op::kNegate:
      return -a;
    case Op::kAbs:
      return std::abs(a);
    case Op::kIfNegative:
      return a < 0 ? b : c;
    case Op::kDivide:
      return a / b;
    case Op::kSqrt:
      return std::sqrt(a);
    case Op::kExp:
      return std::exp(a);
    case Op::kLog:
      return std::log(a);
    case Op::kSin:
      return std::sin(a);
    case Op::kCos:
      return std::cos(a);
    // Adding zero puts both zeros on the upper side of the cut.
    case Op::kAtan2:
      return std::atan2(a + 0.0L, b);
    default:
      return std::numbers::pi_v<long double>;
  }
}

}  // namespace

double ConstantValues::at(int node) {
  while (values_.size() <= static_cast<std::size_t>(node)) {
    const Program::Node& next = program_.nodes[values_.size()];
    const auto operand = [&](int index) { return index < 0 ? 0 : values_[index]; };
    values_.push_back(!next.constant ? std::numeric_limits<long double>::quiet_NaN()
                      : next.op == Op::kNumber
                          ? mpfr_get_ld(BigFloat(program_.numbers[next.a], 128).get(), MPFR_RNDN)
                          : plain_result(next.op, operand(next.a), operand(next.b), operand(next.c)));
  }
  return static_cast<double>(values_[node]);
}

BigMachine::BigMachine(const Program& program) : program_(program), values_(program.nodes.size()) {
  for (const BigFloat& value : values_) places_.push_back(&value);
}

void BigMachine::run(std::span<const BigFloat* const> inputs, std::int64_t bits) {
  const bool refine_constants = bits > constant_bits_;
  if (refine_constants) constant_bits_ = bits + bits / 8 + 64;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const Program::Node& node = program_.nodes[i];
    if (node.op == Op::kInput) {
      places_[i] = inputs[node.a];
    } else if (!node.constant) {
      compute(i, bits);
    } else if (refine_constants) {
      compute(i, constant_bits_);
      // Short constants such as 3 then multiply in linear time.
      mpfr_prec_round(values_[i].get(), std::max<mpfr_prec_t>(mpfr_min_prec(values_[i].get()), MPFR_PREC_MIN),
                      MPFR_RNDN);
    }
  }
}

WideLinear BigMachine::linear_at(std::size_t first) const {
  const auto image = [this](std::size_t at) { return complex_of(output(at).to_wide(), output(at + 1).to_wide()); };
  return linear_of(image(first), image(first + 2));
}

void BigMachine::compute(std::size_t index, std::int64_t bits) {
  const Program::Node& node = program_.nodes[index];
  if (node.op == Op::kNumber) {
    values_[index] = BigFloat(program_.numbers[node.a], bits);
    return;
  }
  mpfr_ptr out = values_[index].get();
  mpfr_set_prec(out, bits);
  const auto operand = [this](int which) { return which < 0 ? nullptr : places_[which]->get(); };
  mpfr_srcptr a = operand(node.a);
  mpfr_srcptr b = operand(node.b);
  switch (node.op) {
    case Op::kAdd:
      mpfr_add(out, a, b, MPFR_RNDN);
      break;
    case Op::kSubtract:
      mpfr_sub(out, a, b, MPFR_RNDN);
      break;
    case Op::kMultiply:
      mpfr_mul(out, a, b, MPFR_RNDN);
      break;
    case Op::kNegate:
      mpfr_neg(out, a, MPFR_RNDN);
      break;
    case Op::kAbs:
      (mpfr_abs)(out, a, MPFR_RNDN);
      break;
    case Op::kIfNegative:
      (mpfr_set)(out, (mpfr_sgn)(a) < 0 ? b : operand(node.c), MPFR_RNDN);
      break;
    case Op::kDivide:
      mpfr_div(out, a, b, MPFR_RNDN);
      break;
    case Op::kSqrt:
      mpfr_sqrt(out, a, MPFR_RNDN);
      break;
    case Op::kExp:
      mpfr_exp(out, a, MPFR_RNDN);
      break;
    case Op::kLog:
      mpfr_log(out, a, MPFR_RNDN);
      break;
    case Op::kSin:
      mpfr_sin(out, a, MPFR_RNDN);
      break;
    case Op::kCos:
      mpfr_cos(out, a, MPFR_RNDN);
      break;
    case Op::kAtan2:
      mpfr_atan2(out, (*places_[node.a] + BigFloat()).get(), b, MPFR_RNDN);
      break;
    default:
      mpfr_const_pi(out, MPFR_RNDN);
  }
}

WideMachine::WideMachine(const Program& program) : program_(program), values_(program.nodes.size()) {
  ConstantValues constants(program);
  for (std::size_t i = 0; i < values_.size(); ++i) {
    if (program.nodes[i].constant) values_[i] = constants.at(static_cast<int>(i));
  }
}

void WideMachine::run(std::span<const WideReal> inputs) {
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const Program::Node& node = program_.nodes[i];
    if (node.constant) continue;
    WideReal& out = values_[i];
    switch (node.op) {
      case Op::kInput:
        out = inputs[node.a];
        break;
      case Op::kAdd:
        out = values_[node.a] + values_[node.b];
        break;
      case Op::kSubtract:
        out = values_[node.a] - values_[node.b];
        break;
      case Op::kMultiply:
        out = values_[node.a] * values_[node.b];
        break;
      case Op::kNegate:
        out = -values_[node.a];
        break;
      case Op::kAbs:
        out = abs(values_[node.a]);
        break;
      default:
        out = values_[values_[node.a].mantissa < 0 ? node.b : node.c];
    }
  }
}

}  // namespace cardioid
