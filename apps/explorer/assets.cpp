#include "assets.h"

// The assembler copies in the file and a closing zero.
#define CARDIOID_EMBED(name, path)                                                       \
  asm(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection\n"); \
  extern "C" __attribute__((visibility("hidden"))) const char name[]  // NOLINT(bugprone-macro-parentheses)

CARDIOID_EMBED(cardioid_page, CARDIOID_WEB "/index.html");
CARDIOID_EMBED(cardioid_icon, CARDIOID_WEB "/icon.svg");
CARDIOID_EMBED(cardioid_places, CARDIOID_WEB "/places.json");
CARDIOID_EMBED(cardioid_script, CARDIOID_BUNDLE "/main.js");
CARDIOID_EMBED(cardioid_style, CARDIOID_BUNDLE "/main.css");

namespace cardioid::explorer {

std::optional<Asset> find_asset(std::string_view path) {
  if (path == "/") return Asset{"text/html; charset=utf-8", cardioid_page};
  if (path == "/icon.svg") return Asset{"image/svg+xml", cardioid_icon};
  if (path == "/main.js") return Asset{"text/javascript; charset=utf-8", cardioid_script};
  if (path == "/main.css") return Asset{"text/css; charset=utf-8", cardioid_style};
  return std::nullopt;
}

std::string_view starting_places() { return cardioid_places; }

}  // namespace cardioid::explorer
