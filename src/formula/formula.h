#pragma once

#include <span>
#include <string_view>

namespace cardioid {

/// A box of the plane that frames a whole set.
struct HomeBox {
  double re = 0;
  double im = 0;
  double width = 0;
  double height = 0;
};

struct Formula {
  std::string_view name;
  /// The recurrence, as a user would type it, with p for the power.
  std::string_view expression;
  /// Frames the Mandelbrot form at power 2.
  HomeBox home;
};

std::span<const Formula> formulas();

/// Null if the name is not in the table.
const Formula* builtin_formula(std::string_view name);

/// Throws InputError with the nearest valid name.
const Formula& find_formula(std::string_view name);

HomeBox home_box(const Formula& formula, int power, bool julia);

}  // namespace cardioid
