#include "views.h"

#include <future>

#include "cardioid/settings.h"
#include "system/progress.h"

namespace cardioid::explorer {
namespace {

// A quicker plan is ready about as soon as a draft would be.
constexpr double kSlowPlanSeconds = 0.03;
constexpr std::size_t kOrbitsTried = 4;
// Counted for each view, which bounds their number.
constexpr std::size_t kLeastViewBytes = 8 << 20;

// All that decides a scene's samples.
std::string key_of(const Scene& scene) {
  std::string key;
  for (const Setting& setting : settings()) {
    if (setting.group != "Colour" && setting.name != "title") key += setting.get(scene).value_or("") + '\n';
  }
  return key;
}

View view_of(const Plan& plan, const RunOptions& options) { return {plan, plan.probe(options.stop), 0, {}}; }

}  // namespace

View Views::passing(const Scene& scene, const RunOptions& options) { return view_of(Plan(scene, options), options); }

std::shared_ptr<const View> Views::plan(const Scene& scene, const RunOptions& options) {
  const Stopwatch watch;
  const auto [plan, orbit] = Plan::with_orbit(scene, options);
  const bool slow = watch.seconds() > kSlowPlanSeconds;
  const auto view = std::make_shared<View>(view_of(plan, options));
  view->id = next_id_++;
  if (slow) view->orbit = orbit;
  // A plan's tables take about as much as its orbit at most.
  kept_.keep(key_of(scene), view, kLeastViewBytes + 2 * orbit.memory());
  return view;
}

std::shared_ptr<const View> Views::of(const Scene& scene, const RunOptions& options, const DraftUse& meanwhile) {
  if (auto view = kept_.find(key_of(scene))) return view;
  std::vector<std::shared_ptr<const View>> others = kept_.latest(kOrbitsTried);
  std::erase_if(others, [](const std::shared_ptr<const View>& other) { return other->orbit.memory() == 0; });
  if (!meanwhile || others.empty()) return plan(scene, options);

  std::stop_source ready;
  const auto end_draft = [&ready] { ready.request_stop(); };
  const std::stop_callback on_stop(options.stop, end_draft);
  std::future<std::shared_ptr<const View>> own = std::async(std::launch::async, [&] {
    std::shared_ptr<const View> view = plan(scene, options);
    end_draft();
    return view;
  });
  RunOptions quiet = options;
  quiet.progress = {};
  for (const std::shared_ptr<const View>& other : others) {
    const std::optional<Plan> draft = Plan::draft(scene, quiet, other->orbit);
    if (!draft) continue;
    meanwhile(view_of(*draft, quiet), ready.get_token());
    break;
  }
  return own.get();
}

}  // namespace cardioid::explorer
