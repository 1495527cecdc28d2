#pragma once

#include <vector>

#include "cardioid/files.h"
#include "cardioid/run.h"
#include "cardioid/scene.h"
#include "command.h"
#include "progress_bar.h"

namespace cardioid::cli {

/// The command's own flags, then --entry and one for each scene setting.
std::vector<Flag> with_scene_flags(std::vector<Flag> flags);
/// The command's own flags, then --threads, --simd, --no-shortcuts and --quiet.
std::vector<Flag> with_run_flags(std::vector<Flag> flags);

/// The file's scene, or the default one, with the flags laid over it. Prints the file's warnings.
Scene scene_from(const Arguments& arguments);
/// Its two steps: how to open the file, and laying the flags over what it held.
OpenOptions open_options_from(const Arguments& arguments, Warnings& warnings);
Scene with_flags(Scene scene, const Arguments& arguments);

/// To standard error, unless --quiet is on.
void print_warnings(const Arguments& arguments, const Warnings& warnings);

/// The bar must outlive the options.
RunOptions run_options_from(const Arguments& arguments, ProgressBar& bar);

}  // namespace cardioid::cli
