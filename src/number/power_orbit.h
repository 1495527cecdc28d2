#pragma once

#include <cstdint>

#include "number/big_float.h"

namespace cardioid {

/// The orbit of 0 under z^power + c, each step at a precision of its own.
class PowerOrbit {
 public:
  PowerOrbit(const BigComplex& c, int power);

  /// Takes a step with an error of a few times 2^-bits, and returns the new z.
  WideComplex step(std::int64_t bits);

 private:
  void square(BigComplex& z, std::int64_t bits);

  BigComplex c_;
  int power_;
  BigComplex z_;
  BigComplex raised_;
  BigFloat sum_;
  BigFloat difference_;
  BigFloat cross_;
};

}  // namespace cardioid
