#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "cardioid/run.h"
#include "cardioid/scene.h"

namespace cardioid::explorer {

struct ServerOptions {
  /// An IPv4 address. Unset is 127.0.0.1, and only then is there no token.
  std::optional<std::string> host;
  /// Unset takes the usual port, or any if that is busy.
  std::optional<int> port;
  /// Unset is the one in the data folder.
  std::optional<std::filesystem::path> gallery;
  Scene start;
  RunOptions run;
};

/// Serves the explorer until `options.run.stop` is requested. `ready` is told the address once it answers.
void serve(const ServerOptions& options, const std::function<void(const std::string& address)>& ready);

}  // namespace cardioid::explorer
