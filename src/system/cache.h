#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace cardioid {

/// Keeps the values used most lately, up to a total cost, and the newest whatever it costs. Any thread may use it.
template <class Key, class Value>
class Cache {
 public:
  explicit Cache(std::size_t budget) : budget_(budget) {}

  /// Null if it is not kept.
  std::shared_ptr<const Value> find(const Key& key) {
    const std::lock_guard lock(mutex_);
    const auto found = index_.find(key);
    if (found == index_.end()) return nullptr;
    items_.splice(items_.begin(), items_, found->second);
    return found->second->value;
  }

  void keep(const Key& key, std::shared_ptr<const Value> value, std::size_t cost) {
    const std::lock_guard lock(mutex_);
    if (const auto old = index_.find(key); old != index_.end()) drop(old->second);
    items_.push_front({key, std::move(value), cost});
    index_[key] = items_.begin();
    spent_ += cost;
    while (spent_ > budget_ && items_.size() > 1) drop(std::prev(items_.end()));
  }

  /// The value, made at a cost of 1 if it is not kept. No lock is held meanwhile, so two threads may both make it.
  template <class Make>
  std::shared_ptr<const Value> get(const Key& key, const Make& make) {
    if (std::shared_ptr<const Value> kept = find(key)) return kept;
    auto value = std::make_shared<const Value>(make());
    keep(key, value, 1);
    return value;
  }

  /// Up to `count` values, the most lately used first.
  std::vector<std::shared_ptr<const Value>> latest(std::size_t count) {
    const std::lock_guard lock(mutex_);
    std::vector<std::shared_ptr<const Value>> values;
    for (auto item = items_.begin(); item != items_.end() && values.size() < count; ++item) {
      values.push_back(item->value);
    }
    return values;
  }

 private:
  struct Item {
    Key key;
    std::shared_ptr<const Value> value;
    std::size_t cost;
  };
  using Place = typename std::list<Item>::iterator;

  void drop(Place item) {
    spent_ -= item->cost;
    index_.erase(item->key);
    items_.erase(item);
  }

  std::mutex mutex_;
  std::size_t budget_;
  std::size_t spent_ = 0;
  std::list<Item> items_;
  std::map<Key, Place> index_;
};

}  // namespace cardioid
