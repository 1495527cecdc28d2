#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "cardioid/gasket.h"
#include "gasket/start.h"
#include "gasket/view.h"

namespace cardioid::gasket {

/// The circles of one gasket that meet its view and are within its limits. Immutable.
class Packing {
 public:
  /// Pixels have no use for circles far smaller than themselves, whatever the limits say.
  enum class Use { kList, kPixels };

  /// The gasket must be valid.
  Packing(const Gasket& gasket, Use use, const std::stop_token& stop);

  [[nodiscard]] const Start& start() const { return start_; }
  [[nodiscard]] const View& view() const { return view_; }
  /// The circle around all the others, if there is one, whether or not it meets the view.
  [[nodiscard]] const std::optional<Circle>& enclosing() const { return enclosing_; }

  /// Visits the circles, but not the lines, that meet a part of the view. Only the gaps that meet it are opened.
  void for_each(const Box& window, const std::stop_token& stop, const std::function<void(const Circle&)>& visit) const;

  /// The lines and circles by rising curvature. Throws WorkError, early, if they cannot fit in memory.
  [[nodiscard]] std::vector<Circle> list(const std::stop_token& stop) const;

 private:
  /// How many circles there are up to a curvature, or else a sign that there are at least `enough`.
  [[nodiscard]] std::int64_t count(double max_curvature, std::int64_t enough, const std::stop_token& stop) const;
  /// About how many circles there are, from a count of the larger ones.
  [[nodiscard]] double estimate(const std::stop_token& stop) const;
  void keep_largest(std::int64_t wanted, const std::stop_token& stop);
  void narrow_roots(const std::stop_token& stop);

  Start start_;
  View view_;
  double max_curvature_;
  Roots roots_;
  std::optional<Circle> enclosing_;
  std::optional<Circle> last_;  // settles which of the smallest circles stay when their number is limited
  std::int64_t kept_ = 0;       // that number
};

}  // namespace cardioid::gasket
