#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "formula/program.h"

namespace cardioid {

/// A program laid out for SIMD lanes: constants folded, multiplications fused with additions, and registers reused.
/// Registers 0 to inputs - 1 are the program's inputs, and no instruction writes them.
struct LaneCode {
  enum class Fused : std::uint8_t {
    kNone,
    kMultiplyAdd,          // a b + c
    kMultiplySubtract,     // a b - c
    kNegativeMultiplyAdd,  // c - a b
    kTwiceMultiplyAdd,     // 2 a b + c
    kSquaresAdd,           // a a - b b + c
  };

  struct Instruction {
    Op op;
    Fused fused;
    int out;
    int a;
    int b;
    int c;
  };

  explicit LaneCode(const Program& program);

  int registers = 0;
  std::vector<std::pair<int, double>> constants;
  std::vector<Instruction> instructions;
  /// Never an input's register, so outputs can be copied to inputs in any order.
  std::vector<int> outputs;
};

}  // namespace cardioid
