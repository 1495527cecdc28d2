#pragma once

#include <vector>

#include "cardioid/run.h"
#include "cardioid/scene.h"
#include "command.h"
#include "progress_bar.h"

namespace cardioid::cli {

/// The command's own flags, then one for each scene setting.
std::vector<Flag> with_scene_flags(std::vector<Flag> flags);
/// The command's own flags, then --threads, --simd, --no-shortcuts and --quiet.
std::vector<Flag> with_run_flags(std::vector<Flag> flags);

/// The file's scene, or the default one, with the flags laid over it.
Scene scene_from(const Arguments& arguments);

/// The bar must outlive the options.
RunOptions run_options_from(const Arguments& arguments, ProgressBar& bar);

}  // namespace cardioid::cli
