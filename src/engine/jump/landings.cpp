#include "engine/jump/landings.h"

#include <functional>

#include "engine/jump/digit_orbit.h"
#include "engine/jump/power_orbit.h"
#include "engine/reference_watch.h"
#include "number/power.h"
#include "system/memory.h"

namespace cardioid {
namespace {

// A step whose nonlinear part is below this adds to the series linearly, to within rounding. Such steps are summed.
constexpr double kSlightStep = 0x1p-26;
// Steps at least this nonlinear, against the most so far, are where landings go.
constexpr double kNearRecord = 0.125;
// log2 |A| at which the orbit is in an attracting cycle's grip.
constexpr std::int64_t kLeastGrowth = -80;

class LandingSearch {
 public:
  LandingSearch(const JumpNeeds& needs, double radius) : needs_(needs), radius_(radius) {
    now_.a = Complex64(1);
    now_.most_u = radius;
  }

  // Takes the reference's next value. Returns false once there is no use in going on.
  bool visit(const WideComplex& z) {
    ++now_.length;
    now_.z = z;
    const WideReal size = abs(z);
    const double gap = radius_ - size.narrow();
    if (gap < 0x1p-40 * radius_) return false;
    const WideComplex a_over_z = now_.a / z;
    const double beta = size_of(now_.series.beta());
    const WideReal weight = abs(a_over_z).scaled(now_.rho_exponent) * WideReal(std::max(1.0, beta));
    const bool near_record = weight.narrow() > kNearRecord;

    if (near_record || gap < 2 * size.narrow()) {
      if (!keep_within(WideReal(gap / 2), beta)) return false;
    }
    if (near_record) {
      flush();
      if (!record() || !keep_within(size / WideReal(needs_.power), beta)) return false;
      if (weight.exponent >= 0) shrink_rho(weight.exponent + 1, beta);
    }
    advance(a_over_z.in_units(-now_.rho_exponent), std::max(1.0, beta));
    return now_.a.exponent > kLeastGrowth;
  }

  // The bits by which the view has spread at its widest, against the orbit's size.
  [[nodiscard]] std::int64_t spread() const { return -now_.rho_exponent; }
  [[nodiscard]] std::int64_t steps() const { return now_.length; }

  // log2 of the least that the next value moves for a move of 1 in c or in u.
  [[nodiscard]] std::int64_t sensitivity() const {
    return now_.a.exponent + std::clamp<std::int64_t>(exponent_of(largest_part(now_.series.beta())), -30, 0);
  }

  // Once landings are precise enough, a longer reference commonly just saves the samples some steps.
  [[nodiscard]] bool long_enough() const { return precise_from_ != 0 && now_.length > precise_from_ * 5 / 4 + 2000; }

  [[nodiscard]] const std::vector<Landing>& list() const { return list_; }

 private:
  // Lowers most_u until |A| (|u| + |beta| |dc|) is within `offset`.
  bool keep_within(const WideReal& offset, double beta) {
    const WideReal room = offset / abs(now_.a) - needs_.reach * WideReal(beta);
    if (room.mantissa <= 0) return false;
    now_.most_u = std::min(now_.most_u, room);
    return true;
  }

  bool record() {
    const std::optional<std::int64_t> bin = highest_bin(now_, needs_, bin_);
    if (!bin) return false;
    if (!list_.empty() && *bin == bin_) {
      list_.back() = now_;
      return true;
    }
    if (list_.size() == list_.capacity()) require_memory(8 * sizeof(Landing) * list_.size(), "the reference orbit");
    list_.push_back(now_);
    bin_ = *bin;
    return true;
  }

  void shrink_rho(std::int64_t bits, double beta) {
    now_.rho_exponent -= bits;
    now_.series.rescale(power_of_two(-bits));
    const double t = needs_.reach.in_units(now_.rho_exponent) * std::max(1.0, beta);
    if (t > 0x1p-70 && !now_.series.is_wide()) now_.series.widen();
    if (t > 0x1p-10 && precise_from_ == 0) precise_from_ = now_.length;
  }

  void advance(Complex64 x, double beta) {
    if (largest_part(x) * beta > kSlightStep) {
      flush();
      now_.series.compose(x, needs_.power);
    } else if (largest_part(x) > 0x1p-200) {
      pending_ += x;
    }
    now_.a = now_.a * whole_power(now_.z, needs_.power - 1) * WideComplex(needs_.power);
    const Complex64 change = now_.a.exponent < 200 ? (WideComplex(1) / now_.a).narrow() : 0;
    const double waiting = largest_part(pending_);
    if (waiting * beta > kSlightStep || (now_.series.is_wide() && waiting * largest_part(change) > 0x1p-52)) flush();
    now_.series.add_to_beta(change);
  }

  void flush() {
    if (pending_ != 0.0) now_.series.compose(std::exchange(pending_, 0), needs_.power);
  }

  JumpNeeds needs_;
  double radius_;
  Landing now_;
  Complex64 pending_;
  std::int64_t bin_ = 0;
  std::int64_t precise_from_ = 0;
  std::vector<Landing> list_;
};

// An error in a value is worth an error in c that is smaller by the value's sensitivity, so steps get cheaper.
std::int64_t bits_for(const Problem& problem, std::int64_t sensitivity) {
  return std::max<std::int64_t>(0, -problem.grid.pixel().exponent - sensitivity) + kReferenceGuardBits;
}

// Takes a number of bits, and gives the orbit's next value if there is one.
using NextValue = std::function<std::optional<WideComplex>(std::int64_t bits)>;

template <class Orbit>
NextValue computed_by(std::shared_ptr<Orbit> orbit, Tape* record) {
  return [orbit = std::move(orbit), record](std::int64_t bits) {
    const WideComplex z = orbit->step(bits);
    if (record != nullptr) {
      record_on(record->values, real_part(z));
      record_on(record->values, imag_part(z));
    }
    return z;
  };
}

NextValue orbit_of(const Problem& problem, TapeUse tape) {
  if (tape.play != nullptr && !tape.play->values.empty()) {
    return [&values = tape.play->values, at = std::size_t{0}](std::int64_t /*bits*/) mutable {
      return (at += 2) <= values.size() ? std::optional(complex_of(values[at - 2], values[at - 1])) : std::nullopt;
    };
  }
  const BigComplex& c = problem.grid.origin();
  const int power = problem.scene.power;
  if (!DigitOrbit::can_follow(c, power, problem.target)) {
    return computed_by(std::make_shared<PowerOrbit>(c, power), tape.record);
  }
  return computed_by(std::make_shared<DigitOrbit>(c, bits_for(problem, kLeastGrowth - 30), problem.target),
                     tape.record);
}

}  // namespace

std::optional<std::int64_t> highest_bin(const Landing& landing, const JumpNeeds& needs, std::int64_t ceiling) {
  const double t = needs.reach.in_units(landing.rho_exponent);
  const double linear_t = size_of(landing.series.beta()) * t;
  // The excess is convex in s, so it is within bounds everywhere if it is at both ends.
  const auto fits = [&](double s) { return landing.series.excess(s, t) <= needs.tolerance * (s + linear_t) / 2; };
  if (!fits(0)) return std::nullopt;
  auto bin = std::min(ceiling, static_cast<std::int64_t>(std::floor(2 * log2_size(landing.most_u) / needs.power)) - 1);
  while (!fits(std::exp2(log2_most_u(bin, needs.power) - static_cast<double>(landing.rho_exponent)))) --bin;
  return bin;
}

struct Landings::State {
  const Problem& problem;
  NextValue next;
  ReferenceWatch watch;
  LandingSearch search;
  bool ended = false;
  bool at_limit = false;

  void follow(bool to_the_end) {
    while (!ended && (to_the_end || !search.long_enough())) {
      const std::optional<WideComplex> z = next(bits_for(problem, search.sensitivity()));
      ended = !z || !search.visit(*z);
      if (!ended && !watch.proceed(search.steps(), search.spread())) ended = at_limit = true;
    }
  }
};

Landings::Landings(const Problem& problem, const JumpNeeds& needs, const RunOptions& options, TapeUse tape)
    : state_(std::make_unique<State>(State{problem, orbit_of(problem, tape),
                                           ReferenceWatch(options, problem.scene.iterations, -needs.reach.exponent),
                                           LandingSearch(needs, problem.recurrence.working_radius)})) {
  state_->follow(false);
}

Landings::~Landings() = default;

bool Landings::extend() {
  const std::int64_t before = reference_steps();
  state_->follow(true);
  return reference_steps() > before;
}

const std::vector<Landing>& Landings::list() const { return state_->search.list(); }
std::int64_t Landings::reference_steps() const { return state_->search.steps(); }

std::optional<std::int64_t> Landings::horizon() const {
  return state_->at_limit ? std::optional(reference_steps()) : std::nullopt;
}

}  // namespace cardioid
