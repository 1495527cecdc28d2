#include "formula/perturbation.h"

#include <array>

namespace cardioid {
namespace {

constexpr int kStepInputs = 4;

// A node's offset from the reference, and the part of it that is not linear in the inputs' offsets.
struct Offset {
  Symbol whole;
  Symbol bend;
};

Symbol size_of(Symbol x) { return apply(Op::kAbs, x); }

std::vector<Offset> exact_offsets(const Program& step, const std::vector<Symbol>& reference,
                                  const std::vector<Symbol>& inputs) {
  const Symbol zero = inputs[0].builder->zero();
  std::vector<Offset> offsets;
  const auto offset_of = [&](const Program::Node& node) -> Offset {
    if (node.constant || node.op == Op::kInput) return {node.constant ? zero : inputs[node.a], zero};
    const Offset a = offsets[node.a];
    const Symbol at_a = reference[node.a];
    if (node.op == Op::kNegate) return {-a.whole, -a.bend};
    if (node.op == Op::kAbs) {
      const Symbol sign = if_negative(at_a, at_a.number("-1"), at_a.number("1"));
      const Symbol signed_offset = sign * a.whole;
      const Symbol unfolded = size_of(at_a) + signed_offset;
      const Symbol folded = size_of(unfolded) - unfolded;
      return {signed_offset + folded, sign * a.bend + folded};
    }
    const Offset b = offsets[node.b];
    const Symbol at_b = reference[node.b];
    if (node.op == Op::kAdd) return {a.whole + b.whole, a.bend + b.bend};
    if (node.op == Op::kSubtract) return {a.whole - b.whole, a.bend - b.bend};
    const Symbol both = a.whole * b.whole;
    return {at_a * b.whole + at_b * a.whole + both, at_a * b.bend + at_b * a.bend + both};
  };
  for (const Program::Node& node : step.nodes) offsets.push_back(offset_of(node));
  return offsets;
}

std::vector<Symbol> bound_outputs(const Program& step, const std::vector<Symbol>& reference, Symbol d, Symbol dc) {
  const Symbol zero = d.builder->zero();
  std::vector<Offset> bounds;
  std::vector<Symbol> outputs = {zero};
  const auto bound_of = [&](const Program::Node& node) -> Offset {
    if (node.constant || node.op == Op::kInput) return {node.constant ? zero : node.a < 2 ? d : dc, zero};
    const Offset a = bounds[node.a];
    if (node.op == Op::kAbs) outputs.insert(outputs.end(), {size_of(reference[node.a]), a.whole});
    if (node.b < 0) return a;
    const Offset b = bounds[node.b];
    if (node.op != Op::kMultiply) return {a.whole + b.whole, a.bend + b.bend};
    const Symbol at_a = size_of(reference[node.a]);
    const Symbol at_b = size_of(reference[node.b]);
    const Symbol both = a.whole * b.whole;
    return {at_a * b.whole + at_b * a.whole + both, at_a * b.bend + at_b * a.bend + both};
  };
  for (const Program::Node& node : step.nodes) bounds.push_back(bound_of(node));
  outputs[0] = bounds[step.outputs[0]].bend + bounds[step.outputs[1]].bend;
  return outputs;
}

bool reads_input(const Program& program, int index) {
  for (const Program::Node& node : program.nodes) {
    if (node.op == Op::kInput && node.a == index) return true;
  }
  return false;
}

// Cuts programs whose first inputs are the reference's and whose others are the sample's, where the two meet.
class Cutter {
 public:
  Cutter(ProgramBuilder& whole, std::vector<Symbol>& values) : whole_(whole), values_(values) {}

  // The sample's side. Each value that it needs from the reference's side joins `values`.
  Program sample_side(const std::vector<Symbol>& outputs) {
    const Program program = whole_.finish(0, outputs);
    std::vector<Symbol> all_inputs;
    all_inputs.reserve(kStepInputs + Perturbation::kOffsetInputs);
    for (int i = 0; i < kStepInputs + Perturbation::kOffsetInputs; ++i) all_inputs.push_back(whole_.input(i));
    const std::vector<Symbol> originals = whole_.replay(program, all_inputs);

    ProgramBuilder side;
    std::vector<Symbol> own(program.nodes.size());
    std::vector<bool> on_reference(program.nodes.size());
    const auto operand = [&](int index) {
      if (index >= 0 && on_reference[index])
        return side.input(Perturbation::kOffsetInputs + value_index(originals[index]));
      return index < 0 ? Symbol() : own[index];
    };
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Program::Node& node = program.nodes[i];
      bool of_sample = node.op == Op::kInput && node.a >= kStepInputs;
      for (const int index : node.operands())
        of_sample = of_sample || !(on_reference[index] || program.nodes[index].constant);
      on_reference[i] = !of_sample && !node.constant;
      if (on_reference[i]) continue;
      own[i] = node.op == Op::kInput    ? side.input(node.a - kStepInputs)
               : node.op == Op::kNumber ? side.number(program.numbers[node.a])
                                        : side.apply(node.op, operand(node.a), operand(node.b), operand(node.c));
    }
    std::vector<Symbol> results;
    for (const int output : program.outputs) results.push_back(operand(output));
    return side.finish(Perturbation::kOffsetInputs + static_cast<int>(values_.size()), results);
  }

 private:
  int value_index(Symbol value) {
    const auto [place, added] = indices_.try_emplace(value.node, static_cast<int>(values_.size()));
    if (added) values_.push_back(value);
    return place->second;
  }

  ProgramBuilder& whole_;
  std::vector<Symbol>& values_;
  std::map<int, int> indices_;
};

// Adds to `offset` the derivatives of its outputs.
Program with_slopes(const Program& offset) {
  ProgramBuilder builder;
  std::vector<Symbol> inputs;
  inputs.reserve(offset.inputs);
  for (int i = 0; i < offset.inputs; ++i) inputs.push_back(builder.input(i));
  const std::vector<Symbol> values = builder.replay(offset, inputs);
  std::vector<Symbol> outputs = outputs_of(offset, values);
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<Symbol> seeds(inputs.size(), builder.zero());
    seeds[0] = inputs[4 + 2 * axis];
    seeds[1] = inputs[5 + 2 * axis];
    seeds[2 + axis] = inputs[8];
    for (const Symbol slope : outputs_of(offset, derivatives(offset, values, seeds))) outputs.push_back(slope);
  }
  return builder.finish(offset.inputs, outputs);
}

}  // namespace

Perturbation perturb(const Program& step) {
  ProgramBuilder builder;
  std::vector<Symbol> at;
  std::vector<Symbol> offsets;
  for (int i = 0; i < kStepInputs; ++i) {
    at.push_back(builder.input(i));
    offsets.push_back(builder.input(kStepInputs + i));
  }
  const std::vector<Symbol> reference = builder.replay(step, at);
  const std::vector<Offset> exact = exact_offsets(step, reference, offsets);
  const std::vector<Symbol> bends = {exact[step.outputs[0]].bend, exact[step.outputs[1]].bend};

  std::vector<Symbol> reference_outputs = outputs_of(step, reference);
  std::vector<Symbol> next = bends;
  for (int i = kStepInputs; i-- > 0;) {
    std::vector<Symbol> seeds(kStepInputs, builder.zero());
    seeds[i] = builder.one();
    const std::vector<Symbol> slopes = outputs_of(step, derivatives(step, reference, seeds));
    reference_outputs.insert(reference_outputs.begin() + Perturbation::kFirstDerivative, slopes.begin(), slopes.end());
    for (std::size_t part = 0; part < 2; ++part) next[part] = next[part] + slopes[part] * offsets[i];
  }

  Perturbation result;
  std::vector<Symbol> values;
  Cutter cutter(builder, values);
  result.offset = cutter.sample_side(next);
  result.offset_with_slopes = with_slopes(result.offset);
  result.values = static_cast<int>(values.size());
  result.bounds = cutter.sample_side(bound_outputs(step, reference, offsets[0], offsets[2]));
  result.bends_with_c = reads_input(result.bounds, 2);
  reference_outputs.insert(reference_outputs.end(), values.begin(), values.end());
  result.reference = builder.finish(kStepInputs, reference_outputs);
  return result;
}

}  // namespace cardioid
