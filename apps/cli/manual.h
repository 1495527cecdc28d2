#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "command.h"

// Help in other forms, written from the table of commands so that it cannot go out of date.
namespace cardioid::cli {

/// The man page, in roff.
std::string manual_page(const std::vector<Command>& commands);

/// The completion script for `bash`, `zsh` or `fish`. Throws InputError for any other.
std::string completions(const std::vector<Command>& commands, std::string_view shell);

}  // namespace cardioid::cli
