#include "color/linear_light.h"

#include <algorithm>
#include <cmath>

namespace cardioid {
namespace {

// The transfer function of IEC 61966-2-1.
double to_linear(double byte) {
  const double value = byte / 255;
  return LinearLight::kFull * (value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4));
}

}  // namespace

LinearLight::LinearLight() {
  std::size_t from = 0;
  for (int byte = 0; byte < 256; ++byte) {
    linear_[byte] = static_cast<std::uint16_t>(std::lround(to_linear(byte)));
    const std::size_t to = std::min(bytes_.size(), static_cast<std::size_t>(std::ceil(to_linear(byte + 0.5))));
    std::fill_n(bytes_.begin() + from, to - from, byte);
    from = to;
  }
}

const LinearLight& LinearLight::tables() {
  static const LinearLight tables;
  return tables;
}

}  // namespace cardioid
