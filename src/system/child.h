#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cardioid {

/// Another program, found on the PATH and started without a shell, that reads what we send it.
class Child {
 public:
  /// `output` becomes its standard output. Throws std::system_error if it cannot start.
  Child(const std::vector<std::string>& arguments, int output);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Kills it unless it has finished.
  ~Child();

  /// False if it has stopped reading.
  [[nodiscard]] bool send(std::string_view bytes) const;
  /// Ends its input and waits. Gives nothing if it succeeded, or else how it ended and its last words.
  std::optional<std::string> finish();

 private:
  void release();

  pid_t process_ = -1;
  int input_ = -1;
  int messages_ = -1;
};

}  // namespace cardioid
