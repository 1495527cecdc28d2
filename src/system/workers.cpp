#include "system/workers.h"

#include <fmt/core.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <optional>

#include "cardioid/error.h"
#include "system/first_failure.h"

namespace cardioid {

int thread_count(const RunOptions& options) {
  if (options.threads < 0 || options.threads > RunOptions::kMaxThreads) {
    throw InputError(fmt::format("--threads: expected 1 to {}, or 0 for every core", RunOptions::kMaxThreads));
  }
  return options.threads == 0 ? tbb::info::default_concurrency() : options.threads;
}

void with_workers(const RunOptions& options, const std::function<void()>& work) {
  const int threads = thread_count(options);
  std::optional<tbb::global_control> beyond_the_cores;
  if (threads > tbb::info::default_concurrency()) {
    beyond_the_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(threads).execute(work);
}

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::parallel_for(std::size_t{0}, count, body, tbb::simple_partitioner());
}

void in_order(std::size_t count, const std::function<std::function<void()>(std::size_t)>& make) {
  using Delivery = std::function<void()>;
  FirstFailure failure;
  std::size_t next = 0;
  const auto issue = [&](tbb::flow_control& flow) {
    if (next == count || failure.happened()) flow.stop();
    return next++;
  };
  const auto work = [&](std::size_t index) { return failure.guard([&] { return make(index); }); };
  const auto deliver = [&](const Delivery& delivery) { failure.guard([&] { delivery(); }); };
  const auto waiting = 3 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  tbb::parallel_pipeline(waiting, tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, issue) &
                                      tbb::make_filter<std::size_t, Delivery>(tbb::filter_mode::parallel, work) &
                                      tbb::make_filter<Delivery, void>(tbb::filter_mode::serial_in_order, deliver));
  failure.rethrow();
}

}  // namespace cardioid
