#include "formula/formula.h"

#include <array>

#include "cardioid/error.h"
#include "cardioid/formulas.h"
#include "formula/expression.h"
#include "text/text.h"

namespace cardioid {
namespace {

constexpr std::array kFormulas = {
    Formula{"mandelbrot", "z^p + c", {-0.75, 0, 3.0, 2.5}},
    Formula{"burning-ship", "(abs(re(z)) + i*abs(im(z)))^p + c", {-0.45, -0.5, 3.5, 2.7}},
    Formula{"tricorn", "conj(z)^p + c", {-0.4, 0, 3.6, 3.7}},
    Formula{"celtic", "abs(re(z^p)) + i*im(z^p) + c", {-0.85, 0, 3.0, 3.7}},
    Formula{"buffalo", "abs(re(z^p)) + i*abs(im(z^p)) + c", {-0.75, -0.62, 3.0, 2.6}},
};

}  // namespace

std::vector<FormulaInfo> builtin_formulas() {
  std::vector<FormulaInfo> list;
  list.reserve(kFormulas.size() + 1);
  for (const Formula& formula : kFormulas) list.push_back({formula.name, formula.expression});
  list.push_back({kNewton, "z - a P(z)/P'(z), for a polynomial P"});
  return list;
}

const Formula* builtin_formula(std::string_view name) {
  for (const Formula& formula : kFormulas) {
    if (formula.name == name) return &formula;
  }
  return nullptr;
}

std::string parse_formula(std::string_view text) {
  std::string name = lower_case(trim(text));
  if (builtin_formula(name) != nullptr || name == kNewton) return name;
  try {
    const Expression expression = parse_expression(text);
    if (expression.uses(Expression::Kind::kZ)) return std::string(trim(text));
  } catch (const InputError&) {
    const bool like_a_name =
        name.size() > 3 && name.find_first_not_of("abcdefghijklmnopqrstuvwxyz-_ ") == std::string::npos;
    if (!like_a_name) throw;
    throw InputError(unknown_word("formula", text, names_of(builtin_formulas())));
  }
  throw InputError("a formula must use z, as in z^2 + c");
}

HomeBox home_box(std::string_view formula, int power, std::optional<std::complex<double>> julia) {
  constexpr double kMargin = 2.2;
  const Formula* builtin = builtin_formula(formula);
  if (builtin == nullptr) return {0, 0, 4.4, 4};
  if (!julia) return power == 2 ? builtin->home : HomeBox{0, 0, 3.1, 3.1};
  // A Julia set lies within the r with r^p = r + |c|.
  double reach = 2;
  for (int i = 0; i < 40; ++i) reach = std::pow(reach + std::abs(*julia), 1.0 / power);
  if (power != 2 || builtin != kFormulas.data()) return {0, 0, kMargin * reach, kMargin * reach};
  // Its square roots bound each axis more tightly.
  const auto side = [&](double sign) {
    return kMargin * std::sqrt(reach + (std::abs(*julia) + sign * julia->real()) / 2);
  };
  return {0, 0, side(-1), side(1)};
}

}  // namespace cardioid
