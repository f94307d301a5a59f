#include "solver/plasma/plasma.hpp"

#include "basis/hermite.hpp"
#include "basis/total_degree.hpp"
#include "solver/plasma/forms.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

void fill_bands(Band* bands, int count, int stride) {
  const auto ladder = [&](int n) { return n > 0 && n < count ? std::sqrt(n / 2.0) : 0.0; };
  for (int n = 0; n < count; ++n) {
    const auto offset = [&](int distance) {
      return n + distance >= 0 && n + distance < count ? distance * stride : 0;
    };
    bands[n] = {{ladder(n), ladder(n + 1)},
                {ladder(n) * ladder(n - 1), ladder(n + 1) * ladder(n + 2)},
                {offset(-1), offset(1)},
                {offset(-2), offset(2)},
                n + 1 < count ? n + 0.5 : n / 2.0,
                n + 1 < count ? 0 : count / 2.0,
                {}};
  }
  for (int k = 0; k < 3; ++k) {
    const std::vector<double> integrals = mode_integrals(count, k);
    for (int n = 0; n < count; ++n) bands[n].integrals[k] = integrals[n];
  }
}

void list_kept_modes(Device& device, Modes& modes) {
  modes.by_degree = true;
  const auto head_of = [&](int y, int z) {
    const bool exists = y >= 0 && z >= 0 && y + z < modes.count[0] && z < modes.count[2];
    return exists ? modes.row_of(0, y, z) : 0;
  };
  std::vector<ModeIndex> kept;
  std::vector<ColumnByDegree> heads;
  for (const auto& [x, y, z] : modes_by_degree(modes.count[0], modes.dimensions)) {
    kept.push_back({static_cast<int>(kept.size()), {x, y, z}});
    if (x > 0) continue;
    heads.push_back({kept.back(),
                     modes.count[0] - y - z,
                     {head_of(y - 1, z), head_of(y, z - 1)},
                     {head_of(y + 1, z), head_of(y, z + 1)},
                     head_of(y - 1, z + 1),
                     head_of(y + 1, z - 1)});
  }
  modes.kept = device.copy_of("vlaskew::Plasma::kept_modes", kept);
  modes.heads = device.copy_of("vlaskew::Plasma::kept_modes", heads);
}

Modes make_modes(Device& device, const Model::Species& species, const List<SpeciesData>& data) {
  Modes modes{static_cast<int>(species.axes.size()), {1, 1, 1}, static_cast<int>(species.kept_modes()), {}, data};
  for (int a = 0; a < modes.dimensions; ++a) modes.count[a] = species.axes[a].modes;
  const int longest = *std::max_element(modes.count, modes.count + 3);
  const auto fill = [&](Band* bands) {
    for (int a = 0; a < modes.dimensions; ++a)
      fill_bands(bands + a * longest, modes.count[a], modes.columns(a).stride);
  };
  modes.bands = device.tabulate<Table<const Band>>("vlaskew::Plasma::bands", fill, modes.dimensions, longest);
  if (species.by_degree()) list_kept_modes(device, modes);
  return modes;
}

}  // namespace

Plasma::Plasma(const Domain& domain, const Model& model)
    : species_count(static_cast<int>(model.species.size())),
      dimensions(model.velocity_dimensions()),
      square_root(model.square_root()),
      species(domain.device().allocate_constant<List<SpeciesData>>("vlaskew::Plasma::species", species_count)),
      domain_(domain),
      model_(model),
      added_series_(species_count) {
  for (int s = 0; s < species_count; ++s) {
    const Modes& own = modes.emplace_back(make_modes(domain.device(), model.species[s], part_of(species, s, 1)));
    FormList forms(square_root, own);
    for (const Powers& powers : moment_powers(dimensions)) forms.add(moment_factors(square_root, own, powers));
    moment_forms.push_back(forms.build(domain.device(), "vlaskew::Plasma::moment_forms"));
    equal_sizes_ = equal_sizes_ && own.total == modes[0].total;
  }
  moments = allocate_moments("vlaskew::Plasma::moments", 1 + 2 * dimensions, true);
}

void Plasma::set_bases(const std::vector<std::vector<Basis>>& bases,
                       const std::vector<ForceResponse>& responses) const {
  std::vector<SpeciesData> all;
  for (int s = 0; s < species_count; ++s) {
    const Model::Species& own = model_.species[s];
    SpeciesData& data =
        all.emplace_back(SpeciesData{own.charge, own.mass, 1, {}, model_.coupling(own), responses[s]});
    for (int a = 0; a < 3; ++a) {
      const Basis basis = a < dimensions ? bases[s][a] : Basis{};
      data.set_frame(a, basis.shift, basis.scale);
    }
  }
  domain_.device().upload(species, all.data());
}

std::vector<std::vector<Basis>> Plasma::bases() const {
  std::vector<std::vector<Basis>> all;
  for (const SpeciesData& data : domain_.device().download(species)) {
    const Modes& own_modes = modes[all.size()];
    std::vector<Basis>& own = all.emplace_back();
    for (int a = 0; a < dimensions; ++a)
      own.push_back({own_modes.count[a], data.along[a].shift, data.along[a].scale});
  }
  return all;
}

void Plasma::upload(int s, const Rows& rows, const Expansion& series) const {
  if (modes[s].by_degree) return domain_.upload(rows, kept_coefficients(series).data(), Domain::Points::users);
  domain_.upload(rows, series.coefficients.data(), Domain::Points::users);
}

Expansion Plasma::download(int s, const Rows& rows, const std::vector<Basis>& axes) const {
  Expansion series{model_.species[s].name, 0, 0, 1, std::vector<double>(modes[s].total * domain_.user_points())};
  set_axes(series, axes);
  domain_.download(series.coefficients.data(), rows, Domain::Points::users);
  if (modes[s].by_degree) set_kept_coefficients(series, std::exchange(series.coefficients, {}));
  return series;
}

Rows Plasma::add_series(const char* label, int s) {
  return added_series_[s].emplace_back(domain_.allocate_constant(label, modes[s].total));
}

MomentRows Plasma::allocate_moments(const char* label, int forms, bool chunked) const {
  int most = 0;
  for (const Modes& own : modes) most = larger(most, own.total);
  // A CPU's prefetcher follows only a few long rows at once, so there a long sum goes in chunks.
  const bool helps = domain_.device().direct() && domain_.mesh().pitch >= 256;
  const int chunks =
      chunked && helps ? static_cast<int>(smaller<Index>(divide_up(most, 32 << (dimensions - 1)), 128)) : 1;
  return {domain_.allocate(label, Index{species_count} * forms * chunks), forms, chunks};
}

void Plasma::measure(const State& at, const MomentRows& into, int end, int first, double gain) const {
  if (first >= end) return;
  Device& device = domain_.device();
  const auto region = device.region("vlaskew::moments");
  each_species(
      [&](int s) { vlaskew::measure(device, moments_of(at, s, into, first, gain), end, domain_.mesh().points()); });
}

void Plasma::measure_change(const State& at, const State& direction, int end) const {
  each_species([&](int s) {
    MeasureForms kernel = moments_of(at, s, moments);
    kernel.direction = direction.parts[s];
    vlaskew::measure(domain_.device(), kernel, end, domain_.mesh().points());
  });
}

}  // namespace vlaskew
