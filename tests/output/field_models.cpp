// Output files under gravity, without a field and in the hybrid model.
#include <algorithm>
#include <cmath>

#include "io/reading.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/examples.hpp"

namespace vlaskew::testing {
namespace {

const char* const stars_case = R"toml(
[space]
length = "4*pi"
points = 12
order = 4
[time]
step = 0.02
end = 0.4
integrator = "midpoint"
[field]
model = "gravity"
[species.stars]
charge = 0
modes = 21
perturbation = { amplitude = 0.1 }
)toml";

Configuration stars(const Words& overrides = {}) { return parse_configuration(stars_case, "stars", overrides); }

std::string text_attribute(const std::string& path, const std::string& dataset, const std::string& name) {
  std::string text;
  output::read_file(path, [&](const h5::File& file) {
    text = dataset.empty() ? file.group().text(name) : file.dataset(dataset).text(name);
  });
  return text;
}

}  // namespace

TEST_CASE("A field model's file names it, resumes bit for bit, and converts") {
  const std::string model = GENERATE("gravity", "none");
  const std::string dimensions = GENERATE("1", "2");
  CAPTURE(model, dimensions);
  const Folder folder;
  const Configuration configuration =
      stars({"field.model=" + model, "velocity.dimensions=" + dimensions, "formulation=sqrt",
             "species.stars.modes=9", "species.stars.acceleration=[\"0.1*cos(t)\", 0, 0]"});
  run(configuration, folder / "whole.h5");
  CHECK(text_attribute(folder / "whole.h5", "", "field_model") == model);
  CHECK(read_variable(folder / "whole.h5", "external_work").back() > 0);
  CHECK(read_last_snapshot(folder / "whole.h5").fields.empty());

  REQUIRE(run(configuration, folder / "parts.h5", stopping()).status == Status::interrupted);
  resume(folder / "parts.h5");
  check_same(folder / "whole.h5", folder / "parts.h5");

  convert_file_to_sw(folder / "whole.h5", folder / "sw.h5");
  check_integrity(folder / "sw.h5");
  CHECK(text_attribute(folder / "sw.h5", "", "field_model") == model);
  CHECK(text_attribute(folder / "sw.h5", "potential", "long_name") ==
        (model == "gravity" ? "gravitational potential" : "electrostatic potential"));
}

TEST_CASE("A field model of gravity has its own units, and a drift of energy that is measured against both parts") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  // The kinetic energy is L/2, and the field's is -L amplitude^2 / (4 k^2): at k = 1/4 they nearly cancel.
  const RunSummary summary = run(stars({"space.length=8*pi", "space.points=24",
                                        "species.stars.perturbation.amplitude=0.35355", "time.integrator=rk4"}),
                                 path);
  CHECK(text_attribute(path, "electric_field", "long_name") == "gravitational acceleration");
  CHECK(text_attribute(path, "time", "units") == "1/omega_J");

  const std::vector<double> total = read_variable(path, "total_energy");
  const std::vector<double> kinetic = read_variable(path, "kinetic_energy");
  const std::vector<double> field = read_variable(path, "field_energy");
  REQUIRE(std::abs(total[0]) < 0.01 * kinetic[0]);
  double drift = 0, scale = 0;
  for (std::size_t row = 0; row < total.size(); ++row) {
    drift = std::max(drift, std::abs(total[row] - total[0]));
    scale = std::max(scale, kinetic[row] - field[row]);
  }
  CHECK(summary.energy_drift == drift / scale);
}

TEST_CASE("Total degree and the hybrid model resume bit for bit, and their budgets close in the file") {
  const std::string integrator = GENERATE("rk4", "gauss4");
  const bool is_hybrid = GENERATE(false, true);
  CAPTURE(integrator, is_hybrid);
  Words settings = {"space.points=12",
                    "time.end=20",
                    "output={}",
                    "species.ions.modes=5",
                    "time.step=2",
                    "time.integrator=" + integrator,
                    "field.resistivity=0.1",
                    "field.hyper_resistivity=10"};
  if (!is_hybrid) {
    settings.resize(6);
    settings.insert(settings.end(), {"species.electrons.modes=5", "time.step=0.1", "time.end=1"});
  }
  const Configuration configuration = parse_configuration(
      std::string(example(is_hybrid ? "orszag_tang_hybrid" : "orszag_tang").text), "vortex", settings);
  const Folder folder;
  CHECK(run(configuration, folder / "whole.h5").energy_drift < 1e-7);
  if (is_hybrid) {
    const std::string path = folder / "whole.h5";
    CHECK(read_variable(path, "resistive_energy").back() < -1e-5 * read_variable(path, "total_energy").back());
  }
  REQUIRE(run(configuration, folder / "parts.h5", stopping()).status == Status::interrupted);
  resume(folder / "parts.h5");
  check_same(folder / "whole.h5", folder / "parts.h5");
}

}  // namespace vlaskew::testing
