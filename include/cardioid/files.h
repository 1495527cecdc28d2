#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "cardioid/scene.h"

namespace cardioid {

/// Reads a TOML scene, or the scene that a PNG carries. Throws InputError, naming the file and line.
Scene load_scene(const std::filesystem::path& path);
/// Writes a TOML scene. The file appears whole or not at all.
void save_scene(const Scene& scene, const std::filesystem::path& path);

/// `origin` names the text in error messages.
Scene scene_from_toml(std::string_view text, std::string_view origin = "scene");
std::string to_toml(const Scene& scene);

/// What `--palette` takes: a built-in name, colour stops, or the path of a file that holds a palette.
Palette load_palette(std::string_view name_file_or_stops);

}  // namespace cardioid
