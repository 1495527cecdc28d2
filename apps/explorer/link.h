#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "cardioid/gasket.h"
#include "cardioid/settings.h"

namespace cardioid::explorer {

/// What the explorer can show.
using Subject = std::variant<Scene, Gasket>;

/// Reads `name=value&...` with its percent escapes. A plus is itself, since formulas are full of them.
std::vector<Assignment> parse_query(std::string_view query);

/// The validated subject of a link, with its view as a centre and a zoom. Throws InputError.
Subject parse_link(std::string_view link);
/// The same, refusing a gasket.
Scene parse_scene_link(std::string_view link);

/// The settings that are not at their defaults, but for the size, which is the window's.
std::string to_link(const Subject& subject);

}  // namespace cardioid::explorer
