#pragma once

#include <stop_token>

namespace cardioid::cli {

inline constexpr int kExitInterrupted = 130;

/// Turns Ctrl-C and other requests to end into a stop request, and a closed pipe or a file-size limit into write
/// errors. Call it before any other thread starts.
std::stop_token watch_for_interrupts();

}  // namespace cardioid::cli
