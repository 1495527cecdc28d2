#pragma once

namespace cardioid::cli {

/// Sets up malloc to take few page faults, which are much of a short command's time. Call it before any thread starts.
void tune_heap();

}  // namespace cardioid::cli
