#include <fmt/core.h>
#include <unistd.h>

#include "cardioid/error.h"
#include "cardioid/files.h"
#include "cardioid/gasket.h"
#include "shared_flags.h"
#include "text/text.h"

namespace cardioid::cli {
namespace {

Gasket gasket_from(const Arguments& arguments) {
  Gasket gasket;
  std::vector<Assignment> assignments;
  for (const GasketSetting& setting : gasket_settings()) {
    const std::string name(setting.name);
    const std::optional<std::string> value = arguments.value(name);
    if (value && name != "palette") assignments.push_back({name, *value, "--" + name});
  }
  try {
    // Gaskets hold colours, never paths, so a palette's file is read here.
    if (const std::optional<std::string> palette = arguments.value("palette")) gasket.palette = load_palette(*palette);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--palette: {}", error.what()));
  }
  return with_settings(gasket, assignments);
}

int run_gasket(const Arguments& arguments) {
  const Gasket gasket = gasket_from(arguments);
  const Output output{arguments.required("output", "-o gasket.png"), arguments.value("format").value_or(""), {}};
  if (output.path == "-" && lower_case(output.format) == "png" && isatty(STDOUT_FILENO) != 0) {
    throw InputError("-o: standard output is a terminal; redirect it or name a file");
  }
  ProgressBar bar;
  render_gasket(gasket, output, run_options_from(arguments, bar));
  bar.finish();
  if (!arguments.is_on("quiet") && output.path != "-" && isatty(STDERR_FILENO) != 0) {
    fmt::print(stderr, "Wrote {}\n", quote_path(output.path.native()));
  }
  return 0;
}

std::vector<Flag> gasket_flags() {
  const std::vector<std::string> formats = gasket_formats();
  std::vector<Flag> flags = {
      {"output", "OUT", "The file to write, or - for standard output", "Output", 'o'},
      {"format", "NAME", join({formats.begin(), formats.end()}) + " (default: by extension)", "Output"},
  };
  for (const GasketSetting& s : gasket_settings()) {
    flags.push_back({std::string(s.name), std::string(s.form), std::string(s.help), std::string(s.group)});
  }
  for (const Flag& flag : with_run_flags({})) {
    if (flag.name == "threads" || flag.name == "quiet") flags.push_back(flag);
  }
  return flags;
}

}  // namespace

Command gasket_command() {
  return {"gasket",
          "Draw an Apollonian gasket, or list its circles",
          "",
          gasket_flags(),
          {
              "cardioid gasket --curvatures -1,2,2 --labels -o gasket.png",
              "cardioid gasket --curvatures -6,11,14 --max-curvature 10000 -o circles.csv",
              "cardioid gasket --curvatures 0,0,1 --coloring generation -o strip.svg",
              "cardioid gasket --circles '0,0,1;3,0,2;0,4,3' --enclose -o three.png",
              "cardioid gasket --lines '0,0,7,0;7,0,2,4;2,4,0,0' --max-circles 500 -o triangle.svg",
          },
          run_gasket};
}

}  // namespace cardioid::cli
