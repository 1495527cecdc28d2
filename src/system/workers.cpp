#include "system/workers.h"

#include <fmt/core.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <limits>
#include <optional>
#include <type_traits>

#include "cardioid/error.h"

namespace cardioid {
namespace {

// Holds a pipeline's first exception until it has drained. oneTBB leaks the items in flight if a stage throws.
class FirstFailure {
 public:
  // The stage's result, or an empty one if it throws or another has.
  template <class Stage>
  std::invoke_result_t<Stage> guard(const Stage& stage) {
    try {
      if (!happened()) return stage();
    } catch (...) {
      if (!happened_.exchange(true)) failure_ = std::current_exception();
    }
    return std::invoke_result_t<Stage>();
  }

  [[nodiscard]] bool happened() const { return happened_; }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> happened_ = false;
  std::exception_ptr failure_;
};

}  // namespace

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

void in_order(const std::function<OrderedTask()>& next, std::size_t most_waiting) {
  FirstFailure failure;
  const auto issue = [&](tbb::flow_control& flow) {
    OrderedTask task = failure.guard(next);
    if (!task) flow.stop();
    return task;
  };
  const auto work = [&](const OrderedTask& task) { return failure.guard(task); };
  const auto deliver = [&](const Delivery& delivery) { failure.guard(delivery); };
  const auto waiting = 3 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  tbb::parallel_pipeline(std::min(waiting, most_waiting),
                         tbb::make_filter<void, OrderedTask>(tbb::filter_mode::serial_in_order, issue) &
                             tbb::make_filter<OrderedTask, Delivery>(tbb::filter_mode::parallel, work) &
                             tbb::make_filter<Delivery, void>(tbb::filter_mode::serial_in_order, deliver));
  failure.rethrow();
}

void in_order(std::size_t count, const std::function<Delivery(std::size_t)>& make) {
  std::size_t next = 0;
  const auto issue = [&]() -> OrderedTask {
    if (next == count) return {};
    return [&make, index = next++] { return make(index); };
  };
  in_order(issue, std::numeric_limits<std::size_t>::max());
}

}  // namespace cardioid
