#include "cardioid/gasket.h"
#include "shared_flags.h"
#include "text/text.h"

namespace cardioid::cli {
namespace {

int run_gasket(const Arguments& arguments) {
  const Gasket gasket = with_settings(Gasket(), assignments_from(arguments, gasket_settings()));
  const Output output{arguments.required("output", "-o gasket.png"), arguments.value("format").value_or(""), {}};
  if (lower_case(output.format) == "png") refuse_terminal(output);
  ProgressBar bar;
  render_gasket(gasket, output, run_options_from(arguments, bar));
  bar.finish();
  announce(arguments, output);
  return 0;
}

std::vector<Flag> gasket_flags() {
  const std::vector<std::string> formats = gasket_formats();
  std::vector<Flag> flags = {
      {"output", "OUT", "The file to write, or - for standard output", "Output", 'o'},
      {"format", "NAME", join({formats.begin(), formats.end()}) + " (default: by extension)", "Output"},
  };
  flags = with_setting_flags(std::move(flags), gasket_settings());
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
