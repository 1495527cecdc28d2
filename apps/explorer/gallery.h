#pragma once

#include <mutex>
#include <vector>

#include "database.h"

namespace cardioid::explorer {

/// Named links and their thumbnails. A change is on the disk when its call returns. Any thread may use it.
/// An id that is not there is a Refusal.
class Gallery {
 public:
  struct Entry {
    std::int64_t id = 0;
    std::string name;
    std::string link;
  };

  /// Creates or upgrades the file. Throws InputError, changing nothing, for one that is not a gallery that we can read.
  explicit Gallery(const std::filesystem::path& path);

  /// Newest first: those with ids below `before` whose names hold `search`.
  std::vector<Entry> page(std::string_view search, std::int64_t before, int count);
  std::int64_t add(std::string_view name, std::string_view link);
  void rename(std::int64_t id, std::string_view name);
  /// A deleted entry can be restored for 30 days.
  void set_deleted(std::int64_t id, bool deleted);

  std::string link(std::int64_t id);
  /// Empty until one is stored.
  std::string thumbnail(std::int64_t id);
  void store_thumbnail(std::int64_t id, std::string_view image);

  std::string to_json();
  /// Adds the entries that are not here yet and returns how many. One bad entry is an InputError, and adds none.
  int add_json(std::string_view json);

 private:
  void migrate();
  int insert_json(std::string_view json);

  std::mutex mutex_;
  Database database_;
};

}  // namespace cardioid::explorer
