#include "cli/machine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "vlaskew/runtime.hpp"

namespace vlaskew::cli {
namespace {

/// What follows the colon in the first line that starts with the label.
std::string labelled_value(const std::filesystem::path& path, const std::string& label) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::size_t start = line.find_first_not_of(" \t", line.find(':') + 1);
    if (line.rfind(label, 0) == 0 && start != std::string::npos) return line.substr(start);
  }
  return {};
}

/// The first line that a program prints, if it is there and succeeds.
std::string first_line_of(const std::string& command) {
  FILE* const pipe = popen((command + " 2>/dev/null").c_str(), "r");
  if (pipe == nullptr) return {};
  std::string text;
  for (int c = 0; (c = std::fgetc(pipe)) != EOF;) text += static_cast<char>(c);
  return pclose(pipe) == 0 ? text.substr(0, text.find('\n')) : "";
}

/// The name of a GPU, as its driver reports it, since a CPU build has no GPU runtime to ask.
std::string card_in_machine() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  for (const fs::path& card : fs::directory_iterator("/proc/driver/nvidia/gpus", ignored)) {
    if (std::string model = labelled_value(card / "information", "Model"); !model.empty()) return model;
  }
  // Containers and WSL may show neither that folder nor the device. This prints "GPU 0: NAME (UUID: ...)".
  if (const std::string line = first_line_of("nvidia-smi -L"); line.rfind("GPU ", 0) == 0) {
    const std::size_t start = std::min(line.find(':') + 2, line.size());
    return line.substr(start, line.find(" (UUID") - start);
  }
  if (fs::exists("/dev/nvidia0", ignored)) return "NVIDIA";
  return fs::exists("/dev/kfd", ignored) ? "AMD" : "";
}

}  // namespace

std::string machine_name() {
  const BuildInfo build = build_info();
  const std::string name = build.gpu ? build.card : labelled_value("/proc/cpuinfo", "model name");
  return name.empty() ? "unnamed" : name;
}

std::string note_of_idle_gpu() {
  const std::string card = build_info().gpu ? "" : card_in_machine();
  if (card.empty()) return {};
  return fmt::format(
      "this machine has a GPU ({}), but this build runs on the CPU. To use the GPU, set KOKKOS_PREFIX to a "
      "Kokkos for it and build again; see docs/gpus.md",
      card);
}

std::string json_string(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c == '"' || c == '\\' || c < ' '; }, ' ');
  return '"' + text + '"';
}

std::string results_as_json(const std::string& machine, const std::vector<std::string>& records) {
  const BuildInfo build = build_info();
  return fmt::format(
      "{{\n\"machine\": {},\n\"backend\": {},\n\"gpu\": {},\n\"kokkos\": {},\n\"compiler\": {},\n\"threads\": {},\n"
      "\"results\": [\n{}\n]\n}}\n",
      json_string(machine), json_string(build.backend), build.gpu, json_string(build.kokkos_version),
      json_string(build.compiler), build.threads, fmt::join(records, ",\n"));
}

}  // namespace vlaskew::cli
