#pragma once

#include <cstddef>
#include <string_view>

namespace cardioid {

/// The bytes that this process can still take, by the least of the machine's free memory, its control group's limit
/// and its address-space limit.
std::size_t available_memory();

/// Throws WorkError, naming `what`, unless `bytes` more fit with room to spare. Linux grants allocations that it cannot
/// back and kills the process later, so anything large asks here first.
void require_memory(std::size_t bytes, std::string_view what);

}  // namespace cardioid
