#pragma once

#include <cstddef>
#include <functional>

#include "cardioid/run.h"

namespace cardioid {

/// The number of threads that `options` asks for. Throws InputError.
int thread_count(const RunOptions& options);

/// Runs `work` so that the parallel loops inside it use the threads that `options` asks for.
void with_workers(const RunOptions& options, const std::function<void()>& work);

/// Calls `body` for each index below `count`, in any order and on any worker.
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& body);

/// Calls `make` for each index below `count` on any worker, then the function that it returns, in index order and one
/// at a time. Only a few results for each worker wait at once.
void in_order(std::size_t count, const std::function<std::function<void()>(std::size_t)>& make);

}  // namespace cardioid
