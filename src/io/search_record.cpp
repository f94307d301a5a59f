#include "io/search_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "io/reading.hpp"
#include "io/variables.hpp"
#include "io/writer.hpp"

namespace vlaskew::output {
namespace {

constexpr std::pair<const char*, double ErrorEstimate::*> estimate_numbers[] = {
    {"estimated_error", &ErrorEstimate::error},
    {"accuracy", &ErrorEstimate::accuracy},
    {"holds_until", &ErrorEstimate::holds_until}};

/// A file that an earlier release began may lack some.
std::vector<std::string> totals_in(const h5::File& file) {
  std::vector<std::string> names;
  for (const Variable& total : totals_of(layout_of(file))) {
    if (file.contains(total.name)) names.push_back(total.name);
  }
  return names;
}

}  // namespace

void write_search(const h5::File& file, const std::string& request, const std::optional<ErrorEstimate>& estimate,
                  bool goes_on) {
  const h5::Object root = file.group();
  root.set_text("request", request);
  if (goes_on) {
    root.set_text("status", to_string(Status::interrupted));
    root.set_integer("searching", 1);
  }
  if (!estimate) return;
  if (!estimate->limit.empty()) root.set_text("accuracy_limit", estimate->limit);
  if (std::isnan(estimate->error)) return;
  for (const auto& [name, member] : estimate_numbers) root.set_number(name, *estimate.*member);
  root.set_text("accuracy_of", estimate->compared);
  for (const auto& [name, error] : estimate->of_totals) file.dataset(name).set_number("estimated_error", error);
}

void drop_search(const h5::File& file) {
  const h5::Object root = file.group();
  for (const auto& number : estimate_numbers) root.remove_attribute(number.first);
  for (const char* name : {"request", "accuracy_limit", "accuracy_of"}) root.remove_attribute(name);
  for (const std::string& name : totals_in(file)) file.dataset(name).remove_attribute("estimated_error");
}

void read_search(const h5::File& file, RunSummary& summary) {
  const h5::Object root = file.group();
  summary.searching = root.has_attribute("searching");
  if (!root.has_attribute("estimated_error")) return;
  ErrorEstimate& estimate = summary.estimate.emplace();
  for (const auto& [name, member] : estimate_numbers) estimate.*member = root.number(name);
  if (root.has_attribute("accuracy_limit")) estimate.limit = root.text("accuracy_limit");
  if (root.has_attribute("accuracy_of")) estimate.compared = root.text("accuracy_of");
  for (const std::string& name : totals_in(file)) {
    const h5::Dataset total = file.dataset(name);
    if (total.has_attribute("estimated_error")) estimate.of_totals[name] = total.number("estimated_error");
  }
  if (!estimate.compared.empty() && estimate.compared != "field_energy") return;

  std::vector<double> energy = file.dataset("field_energy").read_all();
  for (double& value : energy) value = std::abs(value);
  const std::vector<double> time = file.dataset("time").read_all();
  if (energy.empty() || time.size() != energy.size()) throw h5::Failure("field_energy");
  const double error = estimate.error * *std::max_element(energy.begin(), energy.end());
  const auto below = std::find_if(energy.rbegin(), energy.rend(), [&](double value) { return value >= error; });
  // A shorter stretch may be no more than a node of the wave.
  const auto rows = static_cast<std::size_t>(below - energy.rbegin());
  if (rows > energy.size() / 10 && rows < energy.size()) summary.below_error_from = time[time.size() - rows];
}

std::string read_request(const std::string& path) {
  std::string text;
  read_file(path, [&](const h5::File& file) {
    if (file.group().has_attribute("request")) text = file.group().text("request");
  });
  return text;
}

void write_arrays(const std::string& path, const Checkpoint& arrays) {
  std::string contents;
  std::size_t size = 0;
  for (const auto& [name, array] : arrays) {
    contents += fmt::format("{} {}\n", array.size(), name);
    size += array.size();
  }
  Destination destination(path, true);
  edit_draft(destination, h5::File::Mode::create, sizeof(double) * size + (1 << 20), [&](const h5::File& file) {
    file.group().set_text("contents", contents);
    const std::size_t chunk = std::min<std::size_t>(size + 1, 1 << 16);
    const h5::Dataset values = file.create_dataset("values", h5::Type::real, {size + 1}, {chunk});
    std::size_t offset = 0;
    for (const auto& [name, array] : arrays) {
      if (!array.empty())
        values.write({std::exchange(offset, offset + array.size())}, {array.size()}, array.data());
    }
  });
  destination.publish();
}

Checkpoint read_arrays(const std::string& path) try {
  const h5::File file(path, h5::File::Mode::read);
  const h5::Dataset values = file.dataset("values");
  std::istringstream lines(file.group().text("contents"));
  Checkpoint arrays;
  std::string name;
  for (std::size_t size = 0, offset = 0; lines >> size && std::getline(lines.ignore(), name); offset += size) {
    if (size >= values.extent()[0] - offset) return {};
    arrays[name].resize(size);
    if (size > 0) values.read({offset}, {size}, arrays[name].data());
  }
  return arrays;
} catch (const Error&) {
  return {};
}

}  // namespace vlaskew::output
