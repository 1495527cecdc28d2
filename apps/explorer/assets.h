#pragma once

#include <optional>
#include <string_view>

namespace cardioid::explorer {

struct Asset {
  std::string_view type;
  std::string_view bytes;
};

/// The part of the page at this path of the address. All are embedded in the program.
std::optional<Asset> find_asset(std::string_view path);

/// What a new gallery holds, in the form of an exported one.
std::string_view starting_places();

}  // namespace cardioid::explorer
