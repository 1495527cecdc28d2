#pragma once

#include "json.h"

namespace cardioid::explorer {

/// All that the page offers, from the engine's own tables: formulas, settings, palettes and formats.
Json catalog();

}  // namespace cardioid::explorer
