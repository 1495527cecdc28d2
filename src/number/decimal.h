#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace cardioid {

/// A decimal number of any length, held exactly as 0.digits x 10^exponent.
class Decimal {
 public:
  /// Reads text such as `-1.5`, `.5` or `2E+300`. There is no `nan`, `inf` or hexadecimal.
  static std::optional<Decimal> parse(std::string_view text);
  /// The same, but throws InputError.
  static Decimal require(std::string_view text);

  [[nodiscard]] bool is_zero() const { return digits_.empty(); }
  [[nodiscard]] bool is_negative() const { return negative_; }
  [[nodiscard]] const std::string& digits() const { return digits_; }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }

  /// Negative, zero or positive as this is less than, equal to or greater than `other`.
  [[nodiscard]] int compare(const Decimal& other) const;

 private:
  bool negative_ = false;
  std::string digits_;  // without leading or trailing zeros
  std::int64_t exponent_ = 0;
};

/// Reads a finite double from `least` to `most`. Throws InputError.
double parse_real(std::string_view text, double least, double most);

/// Reads a whole number from `least` to `most`, also in forms such as `1e6`. Throws InputError.
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most);

}  // namespace cardioid
