#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

struct sqlite3;
struct sqlite3_stmt;

namespace cardioid::explorer {

/// A SQLite file, for one thread at a time. SQL is always a literal, and values are bound. Failures are WorkError.
class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Values = std::initializer_list<std::variant<std::int64_t, std::string_view, Blob>>;

  struct Row {
    [[nodiscard]] std::int64_t integer(int column) const;
    [[nodiscard]] std::string bytes(int column) const;

    sqlite3_stmt* statement;
  };

  explicit Database(const std::filesystem::path& path);

  /// Any number of statements, with no values.
  void script(const char* sql);
  void each(const char* sql, Values values, const std::function<void(const Row&)>& visit);
  /// Returns how many rows changed.
  int change(const char* sql, Values values = {});
  /// The first column of the one row.
  std::int64_t integer(const char* sql, Values values = {});
  /// All of it happens, or none if it throws.
  void transaction(const std::function<void()>& work);

 private:
  void check(int code) const;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace cardioid::explorer
