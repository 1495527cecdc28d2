#include "cardioid/files.h"

#include <fmt/core.h>

#include "cardioid/error.h"
#include "io/input_file.h"
#include "io/output_file.h"
#include "io/png.h"
#include "text/text.h"

namespace cardioid {

Scene load_scene(const std::filesystem::path& path) {
  InputFile file(path);
  std::string start = file.read(kPngSignature.size());
  if (start != kPngSignature) return scene_from_toml(file.read_rest(std::move(start)), file.name());
  const std::optional<PngText> scene =
      find_png_text(file, [](std::string_view keyword) { return keyword == kPngSceneKeyword; });
  if (!scene) file.refuse("this PNG carries no scene; only those that Cardioid wrote do");
  return scene_from_toml(scene->text, file.name());
}

void save_scene(const Scene& scene, const std::filesystem::path& path) {
  const std::string text = to_toml(scene);
  OutputFile file(path);
  file.write(text);
  file.commit();
}

Palette load_palette(std::string_view name_file_or_stops) {
  try {
    return parse_palette(name_file_or_stops);
  } catch (const InputError&) {
    std::error_code ignored;
    const bool like_a_path = name_file_or_stops.find_first_of("./") != std::string_view::npos &&
                             name_file_or_stops.find_first_of(",#@") == std::string_view::npos;
    if (!like_a_path && !std::filesystem::is_regular_file(name_file_or_stops, ignored)) throw;
  }
  return load_scene(name_file_or_stops).palette;
}

}  // namespace cardioid
