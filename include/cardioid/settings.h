#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cardioid/scene.h"

namespace cardioid {

enum class SettingKind { kText, kNumber, kSwitch };

/// One setting of a scene, a gasket or a video, as text. Flags and file keys are all made from the tables of these.
template <class Value>
struct SettingOf {
  using Kind = SettingKind;

  std::string_view name;
  std::string_view group;
  /// The value's form for help pages, such as `RE,IM`.
  std::string_view form;
  std::string_view help;
  Kind kind;
  /// The value as text that `set` reads back, or nothing where the setting is unset.
  std::optional<std::string> (*get)(const Value&);
  /// Throws InputError, saying what would be right.
  void (*set)(Value&, std::string_view);
};

using Setting = SettingOf<Scene>;

std::span<const Setting> settings();

struct Assignment {
  std::string name;
  std::string value;
  /// Starts any error message: `--size`, or `view.toml:3: size`. Empty uses the name.
  std::string origin;
};

/// The setting of that name. Throws InputError with the nearest valid name.
const Setting& find_setting(std::string_view name);

/// Lays one source of settings, such as a file or a command line, over a scene, and validates the result.
/// A centre or zoom replaces the scene's bounds, and bounds replace its centre and zoom.
Scene with_settings(Scene scene, const std::vector<Assignment>& assignments);

}  // namespace cardioid
