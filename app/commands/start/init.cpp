#include <fmt/format.h>

#include "app/assets/embedded.hpp"
#include "app/cli/command.hpp"
#include "app/output/output.hpp"
#include "base/files.hpp"

namespace knudsen {
namespace {

int run_init(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("DIR").value_or("");
  std::vector<std::string> written;
  std::vector<std::string> kept;
  if (!folder.empty()) make_folder(folder);

  std::error_code ignored;
  for (const std::string name : {"rig.toml", "plan.toml"}) {
    const auto file = folder / name;
    if (std::filesystem::exists(std::filesystem::symlink_status(file, ignored))) {
      kept.push_back(file);
    } else {
      write_file(file, embedded_file("examples/" + name));
      written.push_back(file);
    }
  }
  if (written.empty()) {
    throw InputError(fmt::format("{} and {} exist already and are left as they are; name another folder",
                                 kept.front(), kept.back()));
  }

  if (arguments.json()) {
    print_json({{"written", written}, {"kept", kept}});
    return 0;
  }
  for (const auto& file : written) print_line("Wrote " + file);
  for (const auto& file : kept) print_line("Kept " + file + ", which exists already");
  print_line(fmt::format("Next: describe your rig in {0}, then `knudsen check --rig {0}`",
                         (folder / "rig.toml").string()));
  return 0;
}

}  // namespace

Command init_command() {
  return {"init",
          Group::start,
          "Write a commented rig.toml and plan.toml to start from",
          "knudsen init my-rig",
          {{"DIR", "", "Where to put them (default: here); no file is overwritten"}},
          run_init};
}

}  // namespace knudsen
