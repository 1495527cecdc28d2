#pragma once

#include <string_view>
#include <vector>

namespace cardioid {

struct FormulaInfo {
  /// A value for the `formula` setting.
  std::string_view name;
  /// Its step, with p for the power.
  std::string_view expression;
};

std::vector<FormulaInfo> builtin_formulas();

}  // namespace cardioid
