#include "shared_flags.h"

#include <fmt/core.h>

#include <algorithm>

#include "cardioid/error.h"
#include "cardioid/files.h"
#include "cardioid/settings.h"
#include "explorer/data_folder.h"
#include "text/text.h"

namespace cardioid::cli {
namespace {

bool has_entries(const std::optional<std::string>& path) {
  std::error_code ignored;
  try {
    return path && std::filesystem::is_regular_file(*path, ignored) && !load_entries(*path).empty();
  } catch (const InputError&) {
    return false;  // opening it says what is wrong
  }
}

// --entry picks from the command's file if that has entries, or else from the palette's.
bool entry_is_for_palette(const Arguments& arguments) {
  return arguments.value("entry") && has_entries(arguments.value("palette")) && !has_entries(arguments.file);
}

Palette palette_from(const Arguments& arguments) {
  Warnings warnings;
  OpenOptions options{.entry = entry_is_for_palette(arguments) ? *arguments.value("entry") : "", .warnings = &warnings};
  std::string name = *arguments.value("palette");
  // FILE:ENTRY picks from the palette's file whatever --entry does.
  if (const std::size_t colon = name.rfind(':'); colon != std::string::npos && has_entries(name.substr(0, colon))) {
    options.entry = name.substr(colon + 1);
    name.resize(colon);
  }
  const bool is_builtin =
      std::ranges::any_of(builtin_palettes(), [&name](const NamedPalette& one) { return one.name == name; });
  if (const auto saved = is_builtin ? std::nullopt : explorer::saved_palette_path(name)) name = saved->native();
  try {
    Palette palette = load_palette(name, options);
    print_warnings(arguments, warnings);
    return palette;
  } catch (const InputError& error) {
    throw InputError(fmt::format("--palette: {}", error.what()));
  }
}

}  // namespace

std::vector<Flag> with_scene_flags(std::vector<Flag> flags) {
  flags.push_back({"entry", "NAME", "Which entry of a .par or .ugr file, by name or number"});
  for (const Setting& setting : settings()) {
    std::string help(setting.help);
    if (setting.name == "palette") help += fmt::format("\nBuilt in: {}", join(names_of(builtin_palettes())));
    flags.push_back({std::string(setting.name), std::string(setting.form), help, std::string(setting.group)});
  }
  return flags;
}

std::vector<Flag> with_run_flags(std::vector<Flag> flags) {
  const std::vector<std::string> targets = simd_targets();
  flags.insert(flags.end(),
               {
                   {"threads", "N", "Worker threads (default: every core)", "Run"},
                   {"simd", "TARGET",
                    fmt::format("On this CPU: {} (default: the first)", join({targets.begin(), targets.end()})), "Run"},
                   {"no-shortcuts", "", "Iterate every sample to its end", "Run"},
                   {"quiet", "", "Print nothing but errors", "Run", 'q'},
               });
  return flags;
}

void print_warnings(const Arguments& arguments, const Warnings& warnings) {
  if (arguments.is_on("quiet")) return;
  for (const std::string& warning : warnings) fmt::print(stderr, "cardioid: warning: {}\n", warning);
}

OpenOptions open_options_from(const Arguments& arguments, Warnings& warnings) {
  Scene sized;
  if (const std::optional<std::string> size = arguments.value("size"))
    sized = with_settings(Scene(), {{"size", *size, "--size"}});
  return {entry_is_for_palette(arguments) ? "" : arguments.value("entry").value_or(""),
          static_cast<double>(sized.width) / sized.height, &warnings};
}

Scene with_flags(Scene scene, const Arguments& arguments) {
  std::vector<Assignment> assignments;
  for (const Setting& setting : settings()) {
    std::optional<std::string> value = arguments.value(setting.name);
    if (!value) continue;
    // Scenes hold colours, never paths, so a palette's file is read here.
    if (setting.name == "palette") value = to_text(palette_from(arguments));
    assignments.push_back({std::string(setting.name), *value, fmt::format("--{}", setting.name)});
  }
  return with_settings(std::move(scene), assignments);
}

Scene scene_from(const Arguments& arguments) {
  if (!arguments.file && arguments.value("entry") && !entry_is_for_palette(arguments)) {
    throw InputError("--entry: name a .par or .ugr file to pick from");
  }
  Warnings warnings;
  Scene scene = arguments.file ? load_scene(*arguments.file, open_options_from(arguments, warnings)) : Scene();
  print_warnings(arguments, warnings);
  return with_flags(std::move(scene), arguments);
}

RunOptions run_options_from(const Arguments& arguments, ProgressBar& bar) {
  RunOptions options;
  options.threads = static_cast<int>(arguments.integer("threads", 1, RunOptions::kMaxThreads, 0));
  options.simd = arguments.value("simd").value_or("");
  options.shortcuts = !arguments.is_on("no-shortcuts");
  options.stop = arguments.stop;
  if (!arguments.is_on("quiet")) options.progress = bar.start();
  return options;
}

}  // namespace cardioid::cli
