#pragma once

#include <optional>
#include <vector>

#include "cardioid/gasket.h"
#include "gasket/box.h"
#include "gasket/contact.h"
#include "gasket/gap.h"

namespace cardioid::gasket {

/// The gasket lies where normal . point <= offset.
struct Line {
  double normal_x = 0;
  double normal_y = 0;
  double offset = 0;
};

struct PlacedDisc {
  Disc disc;
  std::int64_t generation = 0;
};

/// Circles that are placed already, and the gaps that hold all the rest.
struct Roots {
  std::vector<PlacedDisc> discs;
  std::vector<Gap> gaps;
};

/// The three circles or lines that a gasket grows from.
class Start {
 public:
  /// Throws InputError, naming the flag.
  explicit Start(const Gasket& gasket);

  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  /// What the default view shows.
  [[nodiscard]] const Box& home() const { return home_; }
  /// The curvature of the largest starting circle that encloses nothing.
  [[nodiscard]] double first_curvature() const { return first_curvature_; }

  /// Enough roots for every circle that meets the window, up to a curvature. A strip and the corners of a triangle
  /// have no end of them. Throws InputError if the window holds too much of a strip.
  [[nodiscard]] Roots roots(const Box& window, double max_curvature) const;

 private:
  void begin_with(Contact contact, bool enclose);
  void begin_with_triangle(std::vector<Shape> sides);
  [[nodiscard]] Roots strip_roots(const Box& window) const;
  [[nodiscard]] Roots triangle_roots(double max_curvature) const;

  std::optional<Contact> contact_;  // unset for a triangle
  bool enclose_ = false;
  std::vector<Shape> sides_;     // of a triangle
  std::vector<Vector> corners_;  // each opposite the side of its index
  Shape incircle_;
  std::vector<Line> lines_;
  Box home_;
  double first_curvature_ = 1;
};

}  // namespace cardioid::gasket
