// Discs inside the Mandelbrot set, against its known components and the textbook loop.
#include "engine/direct/interior.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <random>

#include "support.h"

namespace cardioid::test {
namespace {

bool stays(std::complex<long double> c, int steps) {
  std::complex<long double> z;
  while (steps-- > 0 && std::norm(z) <= 4) z = z * z + c;
  return std::norm(z) <= 4;
}

TEST(Interior, ADiscInThePeriodTwoBulbIsWithinKoebesBounds) {
  int found = 0;
  for (const double from_middle : {0.0, 0.1, 0.24, 0.2499}) {
    for (int turn = 0; turn < 12; ++turn) {
      const Complex64 c = std::polar(from_middle, turn * std::numbers::pi / 6) - 1.0;
      // Near a smaller bulb, the orbit of 0 suggests a multiple of the period, which would overstate the radius.
      const std::optional<double> radius = InteriorSearch().radius_at(c, 100000);
      if (!radius) continue;
      ++found;
      EXPECT_NEAR(*radius, 0.24 * (1 - 16 * from_middle * from_middle) / 4, 1e-3 * *radius) << c;
    }
  }
  EXPECT_GE(found, 44);
}

TEST(Interior, NoPointOfADiscEscapes) {
  std::mt19937 random(5);
  std::normal_distribution<double> scatter;
  int discs = 0;
  // By a cusp, where the bound is tight, by the roots of bulbs, and round small copies.
  for (const auto& [middle, size] :
       std::initializer_list<std::pair<Complex64, double>>{{0.25, 1e-3},
                                                           {-1.75, 1e-4},
                                                           {{-0.125, 0.6495}, 1e-2},
                                                           {{-0.74364417728, 0.13182595974}, 4e-8},
                                                           {-1.4, 1e-3}}) {
    InteriorSearch search;
    for (int i = 0; i < 40; ++i) {
      const Complex64 c = middle + size * Complex64(scatter(random), scatter(random));
      const std::optional<double> radius = search.radius_at(c, 4000);
      for (int turn = 0; radius && turn < 8; ++turn) {
        ASSERT_TRUE(stays(c + std::polar(*radius, turn * std::numbers::pi / 4), 20000)) << c << " " << *radius;
      }
      discs += radius ? 1 : 0;
    }
  }
  EXPECT_GT(discs, 80);
}

TEST(Interior, ViewsThatAreMostlyInsideHaveTheCountsOfPlainIteration) {
  RunOptions plain;
  plain.shortcuts = false;
  for (const char* view : {"center=-0.74364388,0.13182590 zoom=1e7", "center=-1.7549,0.001 zoom=150",
                           "center=-1.2506,0.02 zoom=1000", "center=-1.401155,1e-7 zoom=1e5"}) {
    const Scene scene = scene_of(std::string(view) + " size=128x64 iterations=6000");
    const Samples samples = render_samples(scene);
    EXPECT_GT(std::ranges::count(samples.count, -1), 400) << view;
    EXPECT_EQ(samples.count, render_samples(scene, Field::kCount, plain).count) << view;
  }
}

}  // namespace
}  // namespace cardioid::test
