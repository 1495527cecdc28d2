#include "engine/jump/jump_audit.h"

#include <limits>

#include "number/power.h"

namespace cardioid {
namespace {

constexpr int kColumns = 14;
constexpr int kRows = 9;
// Errors weigh most early on, before the derivative has grown, so a long orbit is judged by its start.
constexpr int kMostJumps = 400;
constexpr int kMostSteps = 8000;
constexpr double kRounding = 0x1p-53;

Complex64 raised(Complex64 z, int exponent) {
  return whole_power(z, exponent, [](Complex64 a, Complex64 b) { return product(a, b); });
}

class AuditedSample {
 public:
  AuditedSample(const JumpTable& table, int power, Complex64 t, double reach, double tolerance)
      : table_(table), power_(power), t_(t), reach_(reach), tolerance_(tolerance) {
    const Jump& opening = table.opening;
    for (int j = kJumpDegree; j >= 0; --j) {
      dz_ = product(dz_, t) + z_;
      z_ = product(z_, t) + opening.by_s[j];
    }
    arrive(opening, 0, size_of(opening.by_s[1]) * reach);
  }

  // Returns false if z is too large for any jump.
  bool jump() {
    const std::int64_t bin = exponent_of(squared_size(z_)) + 2 * exponent_;
    if (bin >= table_.end_bin() || table_.choices.empty()) return false;
    const std::uint32_t choice = table_.choices[std::max<std::int64_t>(bin - table_.lowest_bin, 0)];
    const Jump& jump = table_.jumps[choice / JumpTable::kShapes];
    const double factor = power_of_two(exponent_ - jump.in_exponent);
    const Complex64 one_short = raised(z_ * factor, power_ - 1);
    const Complex64 s = product(one_short, z_ * factor);

    std::array<Complex64, kJumpDegree + 1> terms = jump.by_s;
    terms[0] += product(jump.by_t, t_);
    if (jump.cross_index != 0) add_cross_terms(jump, terms);
    Complex64 by_s;
    z_ = 0;
    for (int i = kJumpDegree; i >= 0; --i) {
      by_s = product(by_s, s) + z_;
      z_ = product(z_, s) + terms[i];
    }
    const Complex64 by_z = product(by_s, one_short) * (factor * power_);
    dz_ = product(by_z, dz_) + jump.by_t;
    arrive(jump, size_of(by_z), size_of(jump.by_s[1]) * size_of(s) + size_of(jump.by_t) * reach_);
    cost_ += 24 + 2 * static_cast<double>((choice & JumpTable::kHeavyCross) != 0 ? table_.cross_size
                                          : jump.cross_index != 0                ? JumpTable::kLightDegree
                                                                                 : 0);
    return true;
  }

  void leave_jumps() {
    const double unit = power_of_two(std::exchange(exponent_, 0));
    z_ *= unit;
    dz_ *= unit;
    truncation_ *= unit;
    rounding_ *= unit;
  }

  void step(Complex64 c, double unit) {
    const Complex64 one_short = raised(z_, power_ - 1);
    const Complex64 power = product(one_short, z_);
    const double growth = size_of(one_short) * power_;
    dz_ = product(one_short, dz_) * static_cast<double>(power_) + unit;
    z_ = power + c;
    truncation_ *= growth;
    rounding_ = rounding_ * growth + kRounding * (largest_part(power) * (power_ - 1) + largest_part(c));
    ++count_;
    ++cost_;
  }

  // Once a thousandth of a pixel moves z by far more than its size, later errors add nothing that counts.
  [[nodiscard]] bool is_open(std::int64_t limit) const {
    return count_ < limit && largest_part(dz_) < 1e12 * largest_part(z_) + 1e6;
  }
  [[nodiscard]] bool is_within(double radius) const { return squared_size(z_) <= radius * radius; }

  void add_to(JumpAudit& audit, double pixel, double& cost, double& steps) const {
    const double per_pixel = std::hypot(dz_.real(), dz_.imag()) * pixel;
    const auto in_pixels = [per_pixel](double error) {
      return error == 0 ? 0 : per_pixel > 0 ? error / per_pixel : std::numeric_limits<double>::infinity();
    };
    audit.truncation = std::max(audit.truncation, in_pixels(truncation_));
    audit.rounding = std::max(audit.rounding, in_pixels(rounding_));
    cost += cost_;
    steps += static_cast<double>(count_);
  }

 private:
  void add_cross_terms(const Jump& jump, std::array<Complex64, kJumpDegree + 1>& terms) const {
    const Complex64* term = &table_.cross[jump.cross_index + table_.cross_size - 1];
    Complex64 t_to = t_;
    for (const int degree : table_.cross_degrees) {
      for (int i = 0; i <= degree; ++i) terms[i] += product(*term--, t_to);
      t_to = product(t_to, t_);
    }
  }

  void arrive(const Jump& jump, double growth, double linear_size) {
    truncation_ = truncation_ * growth + tolerance_ * linear_size;
    // A jump's coefficients are products of as many rounded numbers as it has steps.
    const double in_coefficients = linear_size * (power_ + std::sqrt(static_cast<double>(jump.length)));
    rounding_ = rounding_ * growth + kRounding * (2 * size_of(jump.by_s[0]) + in_coefficients);
    exponent_ = jump.out_exponent;
    count_ += jump.length;
  }

  const JumpTable& table_;
  int power_;
  Complex64 t_;
  double reach_;
  double tolerance_;
  // z, its derivative by t and the bounds on its errors are all in units of 2^exponent_.
  std::int64_t exponent_ = 0;
  Complex64 z_;
  Complex64 dz_;
  double truncation_ = 0;
  double rounding_ = 0;
  std::int64_t count_ = 0;
  double cost_ = 60;
};

}  // namespace

JumpAudit audit_jumps(const Problem& problem, const JumpTable& table, double tolerance) {
  const Scene& scene = problem.scene;
  const Grid& grid = problem.grid;
  const std::int64_t limit = scene.iterations.value_or(Scene::kMaxIterations);
  const Points offsets = grid.offsets(grid.spread(kColumns, kRows));
  const Complex64 center = grid.origin().to_complex();
  const double unit = power_of_two(grid.unit_exponent());
  const double radius = problem.recurrence.working_radius;
  JumpAudit audit;
  double cost = 0;
  double steps = 0;
  for (std::size_t i = 0; i < offsets.size; ++i) {
    const Complex64 t(offsets.re[i], offsets.im[i]);
    AuditedSample sample(table, scene.power, t, grid.reach(), tolerance);
    int jumps = 0;
    while (jumps < kMostJumps && sample.is_open(limit) && sample.jump()) ++jumps;
    if (jumps < kMostJumps && sample.is_open(limit)) {
      sample.leave_jumps();
      for (int n = 0; n < kMostSteps && sample.is_open(limit) && sample.is_within(radius); ++n)
        sample.step(center + t * unit, unit);
    }
    sample.add_to(audit, grid.least_step(), cost, steps);
  }
  audit.relative_cost = cost / steps;
  return audit;
}

}  // namespace cardioid
