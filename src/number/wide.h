#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace cardioid {

/// 2^exponent. It is 0 below the normal doubles and stops at the largest power above them.
inline double power_of_two(std::int64_t exponent) {
  return std::bit_cast<double>(std::clamp<std::int64_t>(exponent + 1023, 0, 2046) << 52);
}

/// floor(log2 |value|) for a normal double, and -1023 for zero.
inline std::int64_t exponent_of(double value) { return (std::bit_cast<std::int64_t>(value) >> 52 & 0x7FF) - 1023; }

using Complex64 = std::complex<double>;

/// The product without the recovery of infinities that makes the standard one a library call.
inline Complex64 product(Complex64 a, Complex64 b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
inline double product(double a, double b) { return a * b; }
inline double largest_part(Complex64 z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }
inline double largest_part(double x) { return std::abs(x); }
inline double squared_size(Complex64 z) { return z.real() * z.real() + z.imag() * z.imag(); }
inline double squared_size(double x) { return x * x; }
inline double size_of(Complex64 z) { return std::sqrt(squared_size(z)); }

/// A linear map of the plane, by its images of 1 and i.
struct Linear {
  Complex64 of_one;
  Complex64 of_i;

  Linear() = default;
  Linear(Complex64 one, Complex64 i) : of_one(one), of_i(i) {}
  explicit Linear(double scale) : of_one(scale), of_i(0, scale) {}

  [[nodiscard]] Complex64 operator()(Complex64 z) const { return of_one * z.real() + of_i * z.imag(); }
  [[nodiscard]] double determinant() const { return of_one.real() * of_i.imag() - of_i.real() * of_one.imag(); }
  /// The most and the least that it lengthens a vector.
  [[nodiscard]] double most_gain() const {
    const Complex64 turned(of_i.imag(), -of_i.real());
    return (size_of(of_one + turned) + size_of(of_one - turned)) / 2;
  }
  [[nodiscard]] double least_gain() const { return determinant() == 0 ? 0 : std::abs(determinant()) / most_gain(); }

  friend Linear operator+(const Linear& a, const Linear& b) { return {a.of_one + b.of_one, a.of_i + b.of_i}; }
  friend Linear operator*(const Linear& a, double factor) { return {a.of_one * factor, a.of_i * factor}; }
};

inline Linear product(const Linear& a, const Linear& b) { return {a(b.of_one), a(b.of_i)}; }
inline double largest_part(const Linear& a) { return std::max(largest_part(a.of_one), largest_part(a.of_i)); }

/// mantissa x 2^exponent: a double's precision with no practical limit on range.
/// The mantissa's largest part lies in [1, 2), or the mantissa is zero and the exponent is kZeroExponent.
template <class Mantissa>
struct Wide {
  /// Below any real exponent, with room to add a few together.
  static constexpr std::int64_t kZeroExponent = -(std::int64_t{1} << 40);

  Mantissa mantissa{};
  std::int64_t exponent = kZeroExponent;

  Wide() = default;
  Wide(Mantissa value, std::int64_t shift = 0) {
    const std::int64_t own = exponent_of(largest_part(value));
    if (own == -1023 || shift + own <= kZeroExponent) return;
    mantissa = value * power_of_two(-own);
    exponent = shift + own;
  }

  [[nodiscard]] bool is_zero() const { return exponent == kZeroExponent; }
  /// The value in units of 2^unit.
  [[nodiscard]] Mantissa in_units(std::int64_t unit) const { return mantissa * power_of_two(exponent - unit); }
  [[nodiscard]] Mantissa narrow() const { return in_units(0); }
  [[nodiscard]] Wide scaled(std::int64_t shift) const { return {mantissa, exponent + shift}; }

  friend Wide operator*(const Wide& a, const Wide& b) {
    return {product(a.mantissa, b.mantissa), a.exponent + b.exponent};
  }
  friend Wide operator+(const Wide& a, const Wide& b) {
    const std::int64_t unit = std::max(a.exponent, b.exponent);
    return {a.in_units(unit) + b.in_units(unit), unit};
  }
  friend Wide operator-(const Wide& a) { return {-a.mantissa, a.exponent}; }
  friend Wide operator-(const Wide& a, const Wide& b) { return a + -b; }
  /// Dividing by zero gives a number beyond any that occurs otherwise.
  friend Wide operator/(const Wide& a, const Wide& b) {
    if (b.is_zero()) return {Mantissa(1), -kZeroExponent};
    if constexpr (std::is_same_v<Mantissa, double>) {
      return {a.mantissa / b.mantissa, a.exponent - b.exponent};
    } else {
      return {product(a.mantissa, std::conj(b.mantissa)) / squared_size(b.mantissa), a.exponent - b.exponent};
    }
  }
};

using WideReal = Wide<double>;
using WideComplex = Wide<Complex64>;
using WideLinear = Wide<Linear>;

inline WideComplex operator*(const WideLinear& map, const WideComplex& z) {
  return {map.mantissa(z.mantissa), map.exponent + z.exponent};
}
inline WideReal most_gain(const WideLinear& map) { return {map.mantissa.most_gain(), map.exponent}; }
inline WideReal least_gain(const WideLinear& map) { return {map.mantissa.least_gain(), map.exponent}; }
inline WideLinear inverse(const WideLinear& map) {
  const auto [one, i] = map.mantissa;
  const WideReal scale = WideReal(1) / WideReal(map.mantissa.determinant(), map.exponent);
  return {Linear({i.imag(), -one.imag()}, {-i.real(), one.real()}) * scale.mantissa, scale.exponent};
}
inline WideReal real_part(const WideComplex& z) { return {z.mantissa.real(), z.exponent}; }
inline WideReal imag_part(const WideComplex& z) { return {z.mantissa.imag(), z.exponent}; }

/// For numbers that are not negative.
inline bool operator<(const WideReal& a, const WideReal& b) {
  return a.exponent != b.exponent ? a.exponent < b.exponent : a.mantissa < b.mantissa;
}

template <class Mantissa>
WideReal abs(const Wide<Mantissa>& z) {
  return {size_of(z.mantissa), z.exponent};
}

template <class Mantissa>
double log2_size(const Wide<Mantissa>& z) {
  return static_cast<double>(z.exponent) + (z.is_zero() ? 0 : 0.5 * std::log2(squared_size(z.mantissa)));
}

inline WideReal exp2_wide(double exponent) {
  const double whole = std::floor(exponent);
  return {std::exp2(exponent - whole), static_cast<std::int64_t>(whole)};
}

inline WideComplex complex_of(const WideReal& re, const WideReal& im = {}) {
  const std::int64_t unit = std::max(re.exponent, im.exponent);
  return {{re.in_units(unit), im.in_units(unit)}, unit};
}

inline WideLinear linear_of(const WideComplex& of_one, const WideComplex& of_i) {
  const std::int64_t unit = std::max(of_one.exponent, of_i.exponent);
  return {{of_one.in_units(unit), of_i.in_units(unit)}, unit};
}

}  // namespace cardioid
