#pragma once

#include <cstddef>

// Memory for kernels, aligned to 64 bytes. Each thread keeps a few megabytes of what it gives back: every tile needs
// the same again, and a C library that returned it to the system each time would halve the speed.
namespace cardioid {

void* take_scratch(std::size_t bytes);
/// On any thread, with the size that was asked for.
void give_back_scratch(void* block, std::size_t bytes) noexcept;

}  // namespace cardioid
