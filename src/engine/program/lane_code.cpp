#include "engine/program/lane_code.h"

#include <algorithm>
#include <optional>

#include "formula/machines.h"

namespace cardioid {
namespace {

using Fused = LaneCode::Fused;
using Instruction = LaneCode::Instruction;

// Picks instructions. Their operands are still nodes, with `zero` standing for the constant 0.
class Selector {
 public:
  explicit Selector(const Program& program)
      : nodes_(program.nodes), uses_(nodes_.size()), zero_(static_cast<int>(nodes_.size())) {
    for (const int output : program.outputs) uses_[output] += 3;
    for (const Program::Node& node : nodes_) {
      for (const int operand : node.operands()) ++uses_[operand];
    }
  }

  [[nodiscard]] Instruction select(int index) const {
    const Program::Node& node = nodes_[index];
    if (const auto fused = with_addend(index, zero_, index); fused && fused->fused != Fused::kMultiplyAdd)
      return *fused;
    if (node.op == Op::kAdd) {
      if (const auto fused = uses_[node.a] == 1 ? with_addend(node.a, node.b, index) : std::nullopt) return *fused;
      if (const auto fused = uses_[node.b] == 1 ? with_addend(node.b, node.a, index) : std::nullopt) return *fused;
    }
    if (node.op == Op::kSubtract && is_product(node.b, 1))
      return fuse(Fused::kNegativeMultiplyAdd, index, node.b, node.a);
    if (node.op == Op::kSubtract && is_product(node.a, 1)) return fuse(Fused::kMultiplySubtract, index, node.a, node.b);
    return {node.op, Fused::kNone, index, node.a, node.b, node.c};
  }

 private:
  [[nodiscard]] bool is_product(int index, int uses) const {
    return nodes_[index].op == Op::kMultiply && !nodes_[index].constant && uses_[index] == uses;
  }
  [[nodiscard]] bool is_square(int index) const { return is_product(index, 1) && nodes_[index].a == nodes_[index].b; }

  [[nodiscard]] Instruction fuse(Fused kind, int out, int product, int addend) const {
    return {Op::kAdd, kind, out, nodes_[product].a, nodes_[product].b, addend};
  }

  // One instruction for `term` plus `addend`, if there is one.
  [[nodiscard]] std::optional<Instruction> with_addend(int term, int addend, int out) const {
    const Program::Node& node = nodes_[term];
    if (node.constant) return std::nullopt;
    if (node.op == Op::kMultiply) return fuse(Fused::kMultiplyAdd, out, term, addend);
    if (node.op == Op::kAdd && node.a == node.b && is_product(node.a, 2))
      return fuse(Fused::kTwiceMultiplyAdd, out, node.a, addend);
    if (node.op == Op::kSubtract && is_square(node.a) && is_square(node.b)) {
      return Instruction{Op::kAdd, Fused::kSquaresAdd, out, nodes_[node.a].a, nodes_[node.b].a, addend};
    }
    return std::nullopt;
  }

  const std::vector<Program::Node>& nodes_;
  std::vector<int> uses_;
  int zero_;
};

}  // namespace

LaneCode::LaneCode(const Program& program) : registers(program.inputs) {
  const int zero = static_cast<int>(program.nodes.size());
  const auto is_computed = [&](int node) {
    return node != zero && !program.nodes[node].constant && program.nodes[node].op != Op::kInput;
  };

  // From the outputs back, so that what was fused away is never asked for.
  constexpr int kUnused = -1;
  std::vector<int> last_reader(zero + 1, kUnused);
  for (const int output : program.outputs) last_reader[output] = zero;
  const Selector selector(program);
  for (int node = zero - 1; node >= 0; --node) {
    if (last_reader[node] == kUnused || !is_computed(node)) continue;
    instructions.push_back(selector.select(node));
    for (const int operand : {instructions.back().a, instructions.back().b, instructions.back().c}) {
      if (operand >= 0 && last_reader[operand] == kUnused) last_reader[operand] = node;
    }
  }
  std::reverse(instructions.begin(), instructions.end());

  std::vector<int> place(zero + 1);
  ConstantValues values(program);
  for (int node = 0; node <= zero; ++node) {
    if (is_computed(node) || (node != zero && last_reader[node] == kUnused)) continue;
    const bool is_input = node != zero && program.nodes[node].op == Op::kInput;
    place[node] = is_input ? program.nodes[node].a : registers++;
    if (!is_input) constants.emplace_back(place[node], node == zero ? 0 : values.at(node));
  }

  std::vector<int> free;
  for (Instruction& instruction : instructions) {
    const int node = instruction.out;
    for (int* operand : {&instruction.a, &instruction.b, &instruction.c}) {
      const int read = std::exchange(*operand, *operand < 0 ? 0 : place[*operand]);
      if (read >= 0 && is_computed(read) && last_reader[read] == node) {
        free.push_back(place[read]);
        last_reader[read] = kUnused;
      }
    }
    if (free.empty()) free.push_back(registers++);
    instruction.out = place[node] = free.back();
    free.pop_back();
  }

  for (const int output : program.outputs) {
    outputs.push_back(place[output] < program.inputs ? registers++ : place[output]);
    if (outputs.back() != place[output])
      instructions.push_back({Op::kAdd, Fused::kNone, outputs.back(), place[output], place[zero], 0});
  }
}

}  // namespace cardioid
