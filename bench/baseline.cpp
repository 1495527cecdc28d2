// What this machine can do, so that the benchmark can state speeds as ratios.
//   limit                             z^2 + c steps a second on one core, with full vectors and no escape test
//   plain RE IM ZOOM W H ITERATIONS   seconds that the textbook loop takes on one core, then its steps
#include <array>
#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

namespace {

#if defined(__AVX512F__)
constexpr int kLanes = 8;
constexpr int kChains = 8;
#elif defined(__AVX__)
constexpr int kLanes = 4;
constexpr int kChains = 6;
#else
constexpr int kLanes = 2;
constexpr int kChains = 8;
#endif
using Lanes [[gnu::vector_size(kLanes * sizeof(double))]] = double;

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Chain {
  Lanes re;
  Lanes im;
};

[[gnu::noinline]] double spin(long steps, double c) {
  std::array<Chain, kChains> chains{};
  for (int k = 0; k < kChains; ++k) chains[k].re += k * c / 64;
  for (long step = 0; step < steps; ++step) {
#pragma GCC unroll 8
    for (Chain& z : chains) z = {z.re * z.re + (c - z.im * z.im), (z.re + z.re) * z.im + c};
  }
  double total = 0;
#pragma GCC unroll 8
  for (const Chain& z : chains) total += z.re[0] + z.im[0];
  return total;
}

long textbook_steps(double re, double im, long limit) {
  double x = 0;
  double y = 0;
  long steps = 0;
  while (steps < limit && x * x + y * y <= 4) {
    const double old_x = x;
    x = x * x - y * y + re;
    y = 2 * old_x * y + im;
    ++steps;
  }
  return steps;
}

void plain(const std::vector<std::string>& words) {
  const double re = std::stod(words[1]);
  const double im = std::stod(words[2]);
  const int width = std::stoi(words[4]);
  const int height = std::stoi(words[5]);
  const long limit = std::stol(words[6]);
  const double step = 4 / (std::stod(words[3]) * height);
  long steps = 0;
  const double seconds = seconds_for([&] {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        steps += textbook_steps(re + step * (x + 0.5 - 0.5 * width), im + step * (0.5 * height - y - 0.5), limit);
      }
    }
  });
  std::printf("%.6f %ld\n", seconds, steps);
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only the benchmark calls it
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 1 && words[0] == "limit") {
    constexpr long kSteps = 50'000'000;
    double result = 0;
    const double seconds = seconds_for([&] { result = spin(kSteps, 0.05 * argc); });
    std::printf("%.0f %g\n", kSteps * kChains * kLanes / seconds, result);
  } else if (words.size() == 7 && words[0] == "plain") {
    plain(words);
  } else {
    std::fputs("usage: cardioid_baseline limit | plain RE IM ZOOM W H ITERATIONS\n", stderr);
    return 2;
  }
}
