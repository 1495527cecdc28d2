#pragma once

#include <bit>
#include <functional>

namespace cardioid {

/// z^exponent by repeated squaring, for an exponent of 1 or more.
template <class Number, class Multiply = std::multiplies<>>
Number whole_power(const Number& z, int exponent, Multiply multiply = {}) {
  Number result = z;
  for (unsigned bit = std::bit_floor(static_cast<unsigned>(exponent)) >> 1; bit != 0; bit >>= 1) {
    result = multiply(result, result);
    if ((exponent & bit) != 0) result = multiply(result, z);
  }
  return result;
}

}  // namespace cardioid
