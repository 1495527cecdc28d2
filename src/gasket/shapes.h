#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "number/big_float.h"

// The circles and lines of a start, read from text. Each reader throws InputError, saying what would be right.
namespace cardioid::gasket {

/// Enough that everything computed from a start is right to the last bit of a DoubleDouble.
inline constexpr std::int64_t kStartBits = 256;

inline BigFloat big(double value) { return BigFloat(value, kStartBits); }
BigFloat square_root(const BigFloat& value);

struct Vector {
  BigFloat x = big(0);
  BigFloat y = big(0);

  [[nodiscard]] BigFloat dot(const Vector& other) const { return x * other.x + y * other.y; }
  [[nodiscard]] BigFloat length() const { return square_root(dot(*this)); }
  /// A quarter turn anticlockwise.
  [[nodiscard]] Vector turned() const { return {big(0) - y, x}; }
};

inline Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y}; }
inline Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y}; }
inline Vector operator*(const Vector& a, const BigFloat& b) { return {a.x * b, a.y * b}; }
inline Vector operator/(const Vector& a, const BigFloat& b) { return {a.x / b, a.y / b}; }

/// A Disc at full precision.
struct Shape {
  BigFloat k = big(0);
  Vector k_center;
  /// For a line, the dot product of its normal with any of its points.
  BigFloat offset = big(0);

  [[nodiscard]] bool is_line() const { return k.is_zero(); }
  [[nodiscard]] Vector center() const { return k_center / k; }
  /// The same curve with its inside and outside swapped.
  [[nodiscard]] Shape reversed() const { return {big(0) - k, Vector() - k_center, big(0) - offset}; }
};

std::array<BigFloat, 3> parse_curvatures(std::string_view text);
/// Each has a positive curvature, whatever the sign of its radius.
std::vector<Shape> parse_circles(std::string_view text);
std::vector<Shape> parse_lines(std::string_view text);

}  // namespace cardioid::gasket
