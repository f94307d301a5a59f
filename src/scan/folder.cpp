#include "scan/folder.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <iterator>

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
  if (std::ifstream file{identity_path, std::ios::binary}) {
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

}  // namespace vlaskew::scan
