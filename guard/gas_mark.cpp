#include "guard/gas_mark.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>

#include "base/clock.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "db/spool/live_folder.hpp"
#include "model/rig.hpp"

// A mark's first line is JSON. Each failed shut-off adds a line of text. Its holder has an flock on it.

namespace knudsen {
namespace {

constexpr std::string_view unfinished_mark = ".part";
constexpr std::string_view deliberate_mark = ".set";

std::string full_rig_path(const Rig& rig) {
  std::error_code ignored;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(rig.file, ignored), ignored);
}

/// One that cannot be read still counts.
std::optional<GasMark> read_gas_mark(const std::filesystem::path& path) {
  GasMark mark{.file = path, .deliberate = path.extension() == deliberate_mark};
  try {
    SideFile file(path, O_RDONLY);
    mark.held = !file.try_lock(LOCK_SH);
    const std::string text = file.read(0, file.size());
    const auto lines = split(trim(text), '\n');
    const Json first = Json::parse(lines.at(0));
    first.at("rig_file").get_to(mark.rig_file);
    first.at("rig_text").get_to(mark.rig_text);
    first.at("since").get_to(mark.since);
    first.at("process").get_to(mark.process);
    if (lines.size() > 1) mark.failure = lines.back();
  } catch (const std::exception&) {
    mark.rig_text.clear();
  }
  std::error_code ignored;
  return std::filesystem::exists(path, ignored) ? std::optional(mark) : std::nullopt;
}

bool is_same_port(const std::string& a, const std::string& b) {
  std::error_code not_a_device;
  const auto device = std::filesystem::canonical(a, not_a_device);
  return a == b || (!not_a_device && device == std::filesystem::canonical(b, not_a_device));
}

bool has_outputs_of(const InstrumentSettings& shut, const InstrumentSettings& marked) {
  const auto is_shut = [&](const FlowUnit& unit) {
    return std::any_of(shut.flow_units.begin(), shut.flow_units.end(),
                       [&](const FlowUnit& other) { return equal_ignoring_case(other.id, unit.id); });
  };
  return std::all_of(marked.flow_units.begin(), marked.flow_units.end(), is_shut) &&
         (!marked.pressure_loop || shut.pressure_loop);
}

/// Shutting off another rig, or a part of this one, proves nothing. A port may have a new name after an
/// unplug, so the same rig file stands for the same rig.
bool covers_mark(const Rig& rig, const GasMark& mark) {
  if (std::none_of(rig.instruments.begin(), rig.instruments.end(), moves_gas)) return false;
  if (mark.rig_text.empty()) return true;
  const Rig marked = parse_rig(mark.rig_text, mark.rig_file);
  const bool same_file = full_rig_path(rig) == mark.rig_file && rig.simulated() == marked.simulated();
  return std::all_of(
      marked.instruments.begin(), marked.instruments.end(), [&](const InstrumentSettings& then) {
        const auto shuts_it = [&](const InstrumentSettings& now) {
          return (same_file || is_same_port(now.port, then.port)) && has_outputs_of(now, then);
        };
        return !moves_gas(then) || std::any_of(rig.instruments.begin(), rig.instruments.end(), shuts_it);
      });
}

}  // namespace

std::filesystem::path gas_mark_folder(const std::filesystem::path& store) {
  return beside_store(store, "-gas");
}

std::vector<GasMark> read_gas_marks(const std::filesystem::path& store) {
  std::vector<GasMark> marks;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(gas_mark_folder(store), error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().extension() == unfinished_mark) continue;
    if (auto mark = read_gas_mark(entry->path())) marks.push_back(std::move(*mark));
  }
  std::sort(marks.begin(), marks.end(), [](const GasMark& a, const GasMark& b) { return a.since < b.since; });
  return marks;
}

void settle_gas_marks(const std::filesystem::path& store, const Rig& rig,
                      const std::vector<std::string>& failures, pid_t holder) {
  for (const GasMark& mark : read_gas_marks(store)) {
    try {
      if ((mark.held && mark.process != holder) || !covers_mark(rig, mark)) continue;
      if (failures.empty()) {
        std::filesystem::remove(mark.file);
      } else {
        SideFile(mark.file, O_WRONLY | O_APPEND).write(printable(failures.front()) + '\n');
      }
    } catch (const std::exception&) {
      continue;  // the mark stands, which errs on the safe side
    }
  }
  rmdir(gas_mark_folder(store).c_str());  // if it is empty
}

HeldGasMark::HeldGasMark(const std::filesystem::path& store, const Rig& rig) {
  const std::string since = utc_now();
  const std::string rig_file = full_rig_path(rig);
  const auto folder = gas_mark_folder(store);
  path_ = folder / fmt::format("{}-{}.on", replace_all(since, ":", ""), getpid());
  deliberate_path_ = folder / fmt::format("{:x}{}", std::hash<std::string>()(rig_file), deliberate_mark);
  text_ =
      json_text({{"since", since}, {"process", getpid()}, {"rig_file", rig_file}, {"rig_text", rig.text}});
  write();
}

void HeldGasMark::write() {
  const auto folder = path_.parent_path();
  const std::string draft = path_.string().append(unfinished_mark);
  std::filesystem::create_directory(folder);
  SideFile file(draft, O_RDWR | O_CREAT | O_TRUNC);
  file.try_lock(LOCK_EX);
  file.write(text_ + '\n');
  file.sync();
  std::filesystem::rename(draft, path_);
  file_ = std::move(file);
  sync_folder_of(path_);
  sync_folder_of(folder);
}

void HeldGasMark::restore() {
  try {
    if (!std::filesystem::exists(path_)) write();
  } catch (const std::system_error&) {
    return;  // the next call tries again
  }
}

void HeldGasMark::make_deliberate() const {
  std::error_code ignored;
  std::filesystem::rename(path_, deliberate_path_, ignored);
}

}  // namespace knudsen
