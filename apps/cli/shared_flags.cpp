#include "shared_flags.h"

#include <fmt/core.h>

#include "cardioid/error.h"
#include "cardioid/files.h"
#include "cardioid/settings.h"
#include "text/text.h"

namespace cardioid::cli {

std::vector<Flag> with_scene_flags(std::vector<Flag> flags) {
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

Scene scene_from(const Arguments& arguments) {
  std::vector<Assignment> assignments;
  for (const Setting& setting : settings()) {
    std::optional<std::string> value = arguments.value(setting.name);
    if (!value) continue;
    const std::string flag = fmt::format("--{}", setting.name);
    try {
      // Scenes hold colours, never paths, so a palette's file is read here.
      if (setting.name == "palette") value = to_text(load_palette(*value));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", flag, error.what()));
    }
    assignments.push_back({std::string(setting.name), *value, flag});
  }
  return with_settings(arguments.file ? load_scene(*arguments.file) : Scene(), assignments);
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
