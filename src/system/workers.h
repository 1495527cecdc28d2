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

using Delivery = std::function<void()>;
using OrderedTask = std::function<Delivery()>;

/// Takes tasks from `next` until it gives none, runs them on any worker, and then runs what they return, in the same
/// order and one at a time. Only a few results for each worker wait at once.
void in_order(const std::function<OrderedTask()>& next, std::size_t most_waiting);
/// The same, with a task for each index below `count`.
void in_order(std::size_t count, const std::function<Delivery(std::size_t)>& make);

}  // namespace cardioid
