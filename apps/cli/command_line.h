#pragma once

#include <optional>
#include <vector>

#include "command.h"

namespace cardioid::cli {

struct Invocation {
  const Command* command;
  Arguments arguments;
};

/// Returns nothing after printing help or the version. Throws InputError.
std::optional<Invocation> parse_command_line(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace cardioid::cli
