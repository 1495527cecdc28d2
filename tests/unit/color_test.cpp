#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "color/linear_light.h"
#include "support.h"

namespace cardioid::test {
namespace {

Rgb pixel(const Image& image, std::size_t index) {
  return {image.rgb[3 * index], image.rgb[3 * index + 1], image.rgb[3 * index + 2]};
}

Samples row_of(const std::vector<double>& smooth) {
  Samples samples;
  samples.width = static_cast<int>(smooth.size());
  samples.height = 1;
  samples.count.assign(smooth.begin(), smooth.end());
  samples.smooth = smooth;
  return samples;
}

std::string color_at(const std::string& settings, double value) {
  return to_text(Painter(scene_of(settings), {}).color_of(value));
}

TEST(Palettes, BuiltInsHaveTheirPublishedColours) {
  const Palette rainbow = parse_palette("rainbow");
  EXPECT_EQ(to_text(rainbow.loop(0)), "#6e40aa");
  EXPECT_EQ(to_text(rainbow.loop(0.25)), "#ff5e63");
  EXPECT_EQ(to_text(rainbow.loop(0.5)), "#aff05b");
  EXPECT_EQ(to_text(rainbow.loop(0.75)), "#1ac7c2");
  const std::vector<Rgb> valentine = parse_palette("valentine").colors;
  ASSERT_EQ(valentine.size(), 192);
  EXPECT_EQ(to_text(Palette{{valentine[0], valentine[95], valentine[96], valentine[191]}, {}}),
            "#720929,#fdfcfc,#a4caec,#010202");
  EXPECT_EQ(parse_palette("temperature"), parse_palette("#00f, WHITE ,red"));
  EXPECT_EQ(to_text(parse_palette("viridis").ramp(1)), "#fde725");
}

TEST(Palettes, StopsWithPositionsBlendAndWrap) {
  const Palette palette = parse_palette("black@0.25,white@0.5");
  EXPECT_EQ(to_text(palette.ramp(0)), "#000000");
  EXPECT_EQ(to_text(palette.ramp(0.375)), "#808080");
  EXPECT_EQ(to_text(palette.ramp(1)), "#ffffff");
  EXPECT_EQ(to_text(palette.loop(0)), "#555555");
  EXPECT_EQ(to_text(parse_palette("lime").loop(0.7)), "#00ff00");
  for (const char* text : {"", "red,", "#12", "#12345g", "#-12345", "red@2", "red@0.5,blue", "red@0.5,blue@0.4"}) {
    EXPECT_THROW(parse_palette(text), InputError) << text;
  }
  EXPECT_EQ(refusal([] { parse_palette("viridus"); }), "unknown palette 'viridus'; did you mean 'viridis'?");
}

TEST(Coloring, BandedIsTheCountModuloThePalette) {
  for (const char* palette : {"red,lime,blue", "valentine"}) {
    const Scene scene =
        scene_of(std::string("coloring=banded interior=pink size=97x61 iterations=999 palette=") + palette);
    const Samples samples = render_samples(scene);
    for (const std::string& simd : simd_targets()) {
      std::vector<std::uint8_t> rgb(3 * samples.count.size());
      Painter(scene, {}, simd).paint(samples, 1, rgb, 3 * scene.width);
      const Image image{scene.width, scene.height, rgb};
      for (std::size_t i = 0; i < samples.count.size(); ++i) {
        const std::int64_t count = samples.count[i];
        ASSERT_EQ(pixel(image, i),
                  count < 0 ? scene.interior : scene.palette.colors[count % scene.palette.colors.size()]);
      }
    }
  }
  EXPECT_EQ(color_at("coloring=banded palette=red,lime,blue", 999'999'999'999'998), "#0000ff");
}

TEST(Coloring, CycleOffsetAndDistortionMoveAlongThePalette) {
  EXPECT_EQ(color_at("palette=gray cycle=100", 1050), "#ffffff");
  EXPECT_EQ(color_at("palette=gray cycle=100", 1010), "#333333");
  EXPECT_EQ(color_at("palette=gray cycle=100 offset=0.5", 1000), "#ffffff");
  // log(1 + 99 t) / log(100) is one half at t = 1/11.
  EXPECT_EQ(color_at("palette=gray cycle=110 distortion=2", 10), "#ffffff");
  EXPECT_EQ(color_at("palette=gray cycle=110 distortion=-2", 100), "#ffffff");
}

TEST(Coloring, LogSpansThePaletteByTheLogarithmOfTheCount) {
  const Painter painter(scene_of("coloring=log palette=temperature"), row_of({1, 100}));
  EXPECT_EQ(to_text(painter.color_of(1)), "#0000ff");
  EXPECT_EQ(to_text(painter.color_of(10)), "#ffffff");
  EXPECT_EQ(to_text(painter.color_of(100)), "#ff0000");
  EXPECT_EQ(to_text(painter.color_of(1000)), "#ff0000");
}

TEST(Coloring, HistogramGivesEachColourAnEqualArea) {
  const Image image = render_image(
      scene_of("coloring=histogram palette=gray interior=red center=-0.7436,0.1318 zoom=5000 size=320x180"));
  std::array<double, 4> areas{};
  for (std::size_t i = 0; i < image.rgb.size() / 3; ++i) areas.at(pixel(image, i).green / 64) += 1.0 / (320 * 180);
  for (const double area : areas) EXPECT_NEAR(area, 0.25, 0.04);
}

TEST(Coloring, SupersamplingAveragesInLinearLight) {
  Samples samples = row_of({5, -1, -1, 5});
  samples.width = samples.height = 2;
  std::array<std::uint8_t, 3> rgb{};
  Painter(scene_of("coloring=membership"), {}).paint(samples, 2, rgb, 3);
  EXPECT_EQ(rgb[0], 188);
  const LinearLight& tables = LinearLight::tables();
  for (int byte = 0; byte < 256; ++byte) EXPECT_EQ(tables.encode(tables.decode(byte)), byte);
}

TEST(Coloring, ShadingLightsTheSideThatFacesTheLight) {
  for (const char* view : {"", "rotate=120", "flip=true"}) {
    const Image image =
        render_image(scene_of(std::string(view) + " julia=0,0 zoom=1 size=41x41 palette=gray@0 shading=1 light=90"));
    EXPECT_GT(pixel(image, 2 * 41 + 20).red, 140) << view;
    EXPECT_NEAR(pixel(image, 20 * 41 + 2).red, 128, 1) << view;
    EXPECT_LT(pixel(image, 38 * 41 + 20).red, 60) << view;
  }
}

TEST(Coloring, DefaultsAreNeitherFlatNorNoise) {
  for (const char* view : {"", "center=-0.7436,0.1318 zoom=5000", "center=0.28693,0.014287 zoom=3e4",
                           "center=1,1 zoom=1000", "julia=-0.8,0.156"}) {
    const Image image = render_image(scene_of(std::string(view) + " size=480x270"));
    std::set<std::string> colors;
    std::size_t jumps = 0;
    for (std::size_t i = 1; i < image.rgb.size() / 3; ++i) {
      colors.insert(to_text(pixel(image, i)));
      jumps += std::abs(pixel(image, i).green - pixel(image, i - 1).green) > 48 ? 1 : 0;
    }
    EXPECT_GT(colors.size(), 300) << view;
    EXPECT_LT(jumps, 480 * 270 / 6) << view;
  }
}

TEST(Coloring, RefusesSamplesThatLackItsField) {
  std::array<std::uint8_t, 3> rgb{};
  EXPECT_THROW(Painter(scene_of("coloring=distance"), {}).paint(row_of({5}), 1, rgb, 3), InputError);
  EXPECT_THROW(Painter(scene_of("cycle=9"), {}).paint(row_of({5, 6}), 1, rgb, 6), InputError);
}

}  // namespace
}  // namespace cardioid::test
