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
#include "vlaskew/errors.hpp"

namespace vlaskew::scan {

namespace fs = std::filesystem;

std::unique_ptr<output::Destination> claim_folder(const Plan& plan, const Survey& survey) {
  const fs::path folder = plan.folder();
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw InputError(fmt::format("{}: cannot make this folder: {}", plan.folder(), error.message()));
  auto summary = std::make_unique<output::Destination>((folder / "summary.csv").string(), true);

  const std::string identity_path = (folder / "scan.txt").string();
  if (fs::exists(identity_path, error)) {
    std::ifstream file(identity_path, std::ios::binary);
    if (!file) throw InputError(fmt::format("cannot read {}: {}", identity_path, output::cause_of(errno)));
    if (std::string(std::istreambuf_iterator<char>(file), {}) == survey.identity) return summary;
    throw InputError(fmt::format("{} holds a different scan (see {}); choose another folder with -o", plan.folder(),
                                 identity_path));
  }
  for (std::size_t member = 0; member <= plan.size(); ++member) {
    const std::string path = member < plan.size() ? plan.path(member) : summary->path();
    if (fs::exists(path, error)) {
      throw InputError(path + " already exists, and is not of this scan; choose another folder with -o");
    }
  }
  output::Destination(identity_path, false).publish_text(survey.identity);
  return summary;
}

void require_own(const std::string& path, Configuration wanted) {
  // Read again, since an earlier release may have spelled the same settings differently.
  const std::string request = wanted.problem.request ? output::read_request(path) : "";
  const Configuration stored =
      request.empty() ? config::stored_configuration(path) : parse_configuration(request, path);
  wanted.output.checkpoint_seconds = stored.output.checkpoint_seconds;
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

std::vector<std::size_t> order_of_work(const Plan& plan, const Summaries& known) {
  const auto has_ended = [&](std::size_t member) {
    try {
      const Status status = output::read_status(plan.path(member));
      return status == Status::complete || status == Status::failed;
    } catch (const Error&) {
      return false;
    }
  };
  std::vector<std::size_t> turns[3];
  for (std::size_t member = 0; member < plan.size(); ++member) {
    turns[known.count(member) != 0 ? 2 : has_ended(member) ? 1 : 0].push_back(member);
  }
  return h5::joined(h5::joined(turns[0], turns[1]), turns[2]);
}

}  // namespace vlaskew::scan
