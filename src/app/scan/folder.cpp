#include "app/scan/folder.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>

#include "config/stored.hpp"
#include "io/reading.hpp"
#include "io/search_record.hpp"
#include "support/notices.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::scan {

namespace fs = std::filesystem;

std::unique_ptr<output::Destination> claim_folder(const ParameterGrid& grid, const ScanOutline& outline) {
  const fs::path folder = grid.folder();
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError(unusable_file(fmt::format("{}: cannot make this folder: {}", grid.folder(), error.message())));
  auto summary = std::make_unique<output::Destination>((folder / "summary.csv").string(), true);

  const std::string identity_path = (folder / "scan.txt").string();
  if (fs::exists(identity_path, error)) {
    std::ifstream file(identity_path, std::ios::binary);
    if (!file) throw InputError(unusable_file(fmt::format("cannot read {}: {}", identity_path, cause_of(errno))));
    if (std::string(std::istreambuf_iterator<char>(file), {}) == outline.identity) return summary;
    throw InputError(Notice{Notice::Kind::folder_in_use,
                            {},
                            fmt::format("{} holds a different scan (see {})", grid.folder(), identity_path)});
  }
  for (std::size_t member = 0; member <= grid.size(); ++member) {
    const std::string path = member < grid.size() ? grid.path(member) : summary->path();
    if (fs::exists(path, error)) {
      throw InputError(Notice{Notice::Kind::folder_in_use, {}, path + " already exists, and is not of this scan"});
    }
  }
  output::Destination(identity_path, false).publish_text(outline.identity);
  return summary;
}

void require_same_settings(const std::string& path, Configuration wanted) {
  // Read again, since an earlier release may have spelled the same settings differently.
  const std::string request = wanted.problem.request ? output::read_request(path) : "";
  const Configuration stored =
      request.empty() ? config::stored_configuration(path) : parse_configuration(request, path);
  wanted.output.checkpoint_seconds = stored.output.checkpoint_seconds;
  // Release 0.1 did not store `adapt = false`, since its search never chose `adapt`.
  if (stored.problem.request && wanted.problem.request && read_summary(path).version.rfind("0.1.", 0) == 0) {
    for (Request::Open& open : wanted.problem.request->species) open.adapt = true;
  }
  const auto refuse = [](const std::string& difference) {
    throw InputError(fmt::format("its file {}; move it away to run the member again", difference));
  };
  if (stored.problem.time.end != wanted.problem.time.end) {
    refuse(fmt::format("ends at t = {}, not at this scan's {}", stored.problem.time.end, wanted.problem.time.end));
  }
  std::istringstream theirs(to_toml(stored)), ours(to_toml(wanted));
  while (theirs || ours) {
    std::string has, needs;
    std::getline(theirs, has);
    std::getline(ours, needs);
    if (has != needs) refuse(fmt::format("was run with other settings: `{}` where this scan has `{}`", has, needs));
  }
}

std::vector<std::size_t> order_of_work(const ParameterGrid& grid, const Summaries& known) {
  const auto has_ended = [&](std::size_t member) {
    try {
      const Status status = output::read_status(grid.path(member));
      return status == Status::complete || status == Status::failed;
    } catch (const Error&) {
      return false;
    }
  };
  std::vector<std::size_t> by_priority[3];
  for (std::size_t member = 0; member < grid.size(); ++member) {
    by_priority[known.count(member) != 0 ? 2 : has_ended(member) ? 1 : 0].push_back(member);
  }
  return h5::joined(h5::joined(by_priority[0], by_priority[1]), by_priority[2]);
}

}  // namespace vlaskew::scan
