#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "cardioid/error.h"
#include "cardioid/files.h"
#include "cardioid/settings.h"
#include "number/decimal.h"
#include "text/text.h"

namespace cardioid {
namespace {

constexpr std::int64_t kVersion = 1;

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

class SceneReader {
 public:
  SceneReader(std::string_view text, std::string_view origin) : origin_(origin) {
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    for (std::size_t start = 0; start <= text.size();) {
      const std::size_t end = std::min(text.find('\n', start), text.size());
      lines_.push_back(text.substr(start, end - start));
      start = end + 1;
    }
    try {
      table_ = toml::parse(text);
    } catch (const toml::parse_error& error) {
      const bool huge = error.description().find("floating-point") != std::string_view::npos;
      refuse(error.source(), fmt::format("{}{}", error.description(), huge ? "; put a long number in quotes" : ""));
    }
  }

  [[nodiscard]] Scene scene() const {
    check_version();
    std::vector<Assignment> assignments;
    for (const auto& [key, value] : table_) {
      if (key == "version") continue;
      try {
        find_setting(key.str());
      } catch (const InputError& error) {
        refuse(key.source(), error.what());
      }
      assignments.push_back(
          {std::string(key.str()), text_of(value, key.str()), fmt::format("{}: {}", place(key.source()), key.str())});
    }
    if (table_.empty()) throw InputError(fmt::format("{}: holds no settings", origin_));
    return with_settings({}, assignments);
  }

 private:
  [[nodiscard]] std::string place(const toml::source_region& where) const {
    return fmt::format("{}:{}", origin_, where.begin.line);
  }

  [[noreturn]] void refuse(const toml::source_region& where, std::string_view reason) const {
    throw InputError(fmt::format("{}: {}", place(where), reason));
  }

  void check_version() const {
    const toml::node* version = table_.get("version");
    if (version == nullptr || version->value_exact<std::int64_t>() == kVersion) return;
    if (version->value_exact<std::int64_t>() > kVersion) {
      refuse(version->source(),
             fmt::format("version: this scene needs a newer Cardioid; this one reads version {}", kVersion));
    }
    refuse(version->source(), fmt::format("version: expected {}", kVersion));
  }

  // The number as it was typed, since a double would drop digits.
  [[nodiscard]] std::string typed_number(const toml::node& value) const {
    const toml::source_region& where = value.source();
    const std::string_view line = lines_.at(where.begin.line - 1);
    std::string text(line.substr(std::min<std::size_t>(where.begin.column - 1, line.size())));
    text.resize(std::min(text.size(), text.find_first_of(" \t\r,]#")));
    std::erase(text, '_');
    return text;
  }

  [[nodiscard]] std::string text_of(const toml::node& value, std::string_view key) const {
    if (const auto* text = value.as_string()) return text->get();
    if (const auto* whole = value.as_integer()) return std::to_string(whole->get());
    if (const auto* truth = value.as_boolean()) return truth->get() ? "true" : "false";
    if (value.is_floating_point()) return typed_number(value);
    const auto* list = value.as_array();
    if (list == nullptr ||
        std::any_of(list->begin(), list->end(), [](const toml::node& item) { return !item.is_value(); })) {
      refuse(value.source(), fmt::format("{}: expected text, a number or a list of them", key));
    }
    const std::string_view form = find_setting(key).form;
    const char separator = form == "WxH" ? 'x' : form == "MIN:MAX" ? ':' : ',';
    std::string text;
    for (const toml::node& item : *list) text += text_of(item, key) + separator;
    if (!text.empty()) text.pop_back();
    return text;
  }

  std::string origin_;
  std::vector<std::string_view> lines_;
  toml::table table_;
};

}  // namespace

Scene scene_from_toml(std::string_view text, std::string_view origin) { return SceneReader(text, origin).scene(); }

std::string to_toml(const Scene& scene) {
  validate(scene);
  std::string text = fmt::format("# A Cardioid scene\nversion = {}\n", kVersion);
  std::string_view group;
  for (const Setting& setting : settings()) {
    const std::optional<std::string> value = setting.get(scene);
    if (!value) continue;
    if (std::exchange(group, setting.group) != setting.group) text += '\n';
    const bool bare =
        setting.kind == Setting::Kind::kSwitch || (setting.kind == Setting::Kind::kNumber && Decimal::parse(*value));
    text += fmt::format("{} = {}\n", setting.name, bare ? *value : toml_string(*value));
  }
  return text;
}

}  // namespace cardioid
