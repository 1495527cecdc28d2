// Typed formulas: the parser, everything that is derived from a program, and Newton's polynomials.
#include "engine/program/lane_code.h"
#include "formula/perturbation.h"
#include "formula/polynomial.h"
#include "formula/translate.h"
#include "fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace cardioid;
  const std::string text(fuzz::text_of(data, size));
  fuzz::accepts([&] { fuzz::require(!roots_of(text, 3).empty()); });
  Scene scene;
  if (!fuzz::accepts([&] { scene = with_settings(Scene(), {{"formula", text, {}}}); })) return 0;
  fuzz::require(scene_from_toml(to_toml(scene)) == scene);
  fuzz::accepts([&] {
    const Translation translation = translate(parse_expression(text), 3);
    fuzz::require(LaneCode(translation.program).outputs.size() == 2);
    if (translation.obstacle.empty())
      fuzz::require(LaneCode(perturb(translation.program).offset_with_slopes).outputs.size() == 6);
  });
  return 0;
}
