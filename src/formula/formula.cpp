#include "formula/formula.h"

#include <array>

#include "cardioid/error.h"
#include "text/text.h"

namespace cardioid {
namespace {

constexpr std::array kFormulas = {
    Formula{"mandelbrot", "z^p + c", {-0.75, 0, 3.0, 2.5}},
    Formula{"burning-ship", "(abs(re(z)) + i*abs(im(z)))^p + c", {-0.45, -0.5, 3.5, 2.7}},
    Formula{"tricorn", "conj(z)^p + c", {-0.4, 0, 3.6, 3.7}},
    Formula{"celtic", "abs(re(z^p)) + i*im(z^p) + c", {-0.85, 0, 3.0, 3.7}},
    Formula{"buffalo", "abs(re(z^p)) + i*abs(im(z^p)) + c", {-0.75, -0.7, 3.0, 2.4}},
};

}  // namespace

std::span<const Formula> formulas() { return kFormulas; }

const Formula* builtin_formula(std::string_view name) {
  for (const Formula& formula : kFormulas) {
    if (formula.name == name) return &formula;
  }
  return nullptr;
}

const Formula& find_formula(std::string_view name) {
  if (const Formula* formula = builtin_formula(name)) return *formula;
  throw InputError(unknown_word("formula", name, names_of(kFormulas)));
}

HomeBox home_box(const Formula& formula, int power, bool julia) {
  if (power > 2) return {0, 0, 3.2, 3.2};
  return julia ? HomeBox{0, 0, 4, 2.8} : formula.home;
}

}  // namespace cardioid
