#include "solver/equations/system.hpp"

#include <numeric>

#include "basis/hermite.hpp"
#include "initial/relaxation.hpp"
#include "kernels/algebra/product.hpp"
#include "kernels/algebra/vectors.hpp"
#include "kernels/vlasov/vlasov.hpp"
#include "solver/equations/forms.hpp"

namespace vlaskew {
namespace {

void fill_bands(Band* bands, int count, int stride) {
  const auto rung = [&](int n) { return n > 0 && n < count ? std::sqrt(n / 2.0) : 0.0; };
  for (int n = 0; n < count; ++n) {
    const auto offset = [&](int distance) {
      return n + distance >= 0 && n + distance < count ? distance * stride : 0;
    };
    bands[n] = {{rung(n), rung(n + 1)},
                {rung(n) * rung(n - 1), rung(n + 1) * rung(n + 2)},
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

Modes make_modes(Device& device, const Species& species, const List<SpeciesData>& data) {
  const std::vector<VelocityAxis> axes = axes_of(species);
  Modes modes{static_cast<int>(axes.size()), {1, 1, 1}, static_cast<int>(mode_count(species)), {}, data};
  for (int a = 0; a < modes.dimensions; ++a) modes.count[a] = axes[a].modes;
  const int longest = *std::max_element(modes.count, modes.count + 3);
  const auto fill = [&](Band* bands) {
    for (int a = 0; a < modes.dimensions; ++a)
      fill_bands(bands + a * longest, modes.count[a], modes.columns(a).stride);
  };
  modes.bands = device.tabulate<Table<const Band>>("vlaskew::System::bands", fill, modes.dimensions, longest);
  return modes;
}

/// Two periods of the response to a point. Each row of the matrix is a part of that.
List<const double> make_truncation(Device& device, const Domain& domain) {
  const int points = domain.mesh().points();
  const auto fill = [&](double* values) {
    const std::vector<double> response = domain.grid().truncation();
    for (int j = 0; j < 2 * points; ++j) values[j] = response[j % points];
  };
  return device.tabulate<List<const double>>("vlaskew::System::truncation", fill, 2 * points);
}

Update update_of(const Target& target, int part) {
  return {target.out.parts[part],
          target.gain,
          target.plus != nullptr ? target.plus->parts[part] : Rows(),
          target.minus != nullptr ? target.minus->parts[part] : Rows(),
          target.fold != nullptr,
          target.fold != nullptr ? *target.fold : Update::Fold{}};
}

}  // namespace

System::System(Device& own_device, const Problem& own_problem)
    : device(own_device),
      problem(own_problem),
      dimensions(velocity_dimensions(problem)),
      species_count(static_cast<int>(problem.species.size())),
      square_root(problem.formulation == Formulation::sqrt),
      maxwell(problem.field.model == FieldModel::maxwell),
      magnetic(dimensions > 1 && (maxwell || is_set(problem.field.external_magnetic))),
      domain(device, problem.space),
      poisson(device, domain),
      species(device.allocate_constant<List<SpeciesData>>("vlaskew::System::species", species_count)),
      components_(magnetic ? 6 : dimensions) {
  const auto constant_rows = [&](const char* label, Index rows) {
    return device.allocate_constant<Rows>(label, domain.mesh().lines, rows, domain.mesh().pitch);
  };
  if (!problem.fixed_species.empty()) fixed_charge = constant_rows("vlaskew::System::fixed_charge", 1);
  if (!problem.fixed_species.empty() && !device.dry()) {
    domain.upload(fixed_charge, domain.partition().own_values(input::fixed_source(problem)).data(),
                  Domain::Points::users);
  }
  for (int s = 0; s < species_count; ++s) {
    const Modes& own = modes.emplace_back(make_modes(device, problem.species[s], part_of(species, s, 1)));
    FormList forms(square_root, own);
    for (const Powers& powers : moment_powers(dimensions)) forms.add(moment_factors(square_root, own, powers));
    moment_forms.push_back(forms.build(device, "vlaskew::System::moment_forms"));
    part_sizes_.push_back(domain.size_of(own.total));
    krook_targets.push_back(problem.species[s].krook ? constant_rows("vlaskew::Krook::target", own.total) : Rows());
    equal_species_ = equal_species_ && own.total == modes[0].total;
  }
  if (maxwell) part_sizes_.push_back(domain.size_of(6));
  std::vector<Index> part_rows = part_sizes_;
  for (Index& rows : part_rows) rows /= domain.size_of(1);
  halo_exchange_.emplace(domain, part_rows);
  if (maxwell) field_halo_exchange_.emplace(domain, std::vector<Index>{6});
  state = allocate("vlaskew::State::coefficients");
  moments = allocate_moments("vlaskew::System::moments", 1 + 2 * dimensions, true);
  for (const Modes& own : modes) reserve_for_vlasov(device, own, domain.mesh());
  if (domain.grid().galerkin()) {
    truncation_ = make_truncation(device, domain);
    untruncated_ = allocate("vlaskew::System::untruncated");
    truncated_ = allocate("vlaskew::System::truncated");
  }
}

State System::view(const Vector& vector) const {
  State result{vector, {}};
  double* data = vector.data();
  for (const Index part : part_sizes_) {
    result.parts.push_back(domain.view(data, part / domain.size_of(1)));
    data += part;
  }
  return result;
}

State System::allocate(const char* label) const {
  return view(device.allocate<Vector>(label, std::accumulate(part_sizes_.begin(), part_sizes_.end(), Index{0})));
}

MomentRows System::allocate_moments(const char* label, int forms, bool chunked) const {
  int most = 0;
  for (const Modes& own : modes) most = larger(most, own.total);
  // A CPU follows only so many long rows at once.
  const bool helps = device.direct() && domain.mesh().pitch >= 256;
  const int chunks =
      chunked && helps ? static_cast<int>(smaller<Index>(divide_up(most, 32 << (dimensions - 1)), 128)) : 1;
  return {domain.allocate(label, Index{species_count} * forms * chunks), forms, chunks};
}

void System::plan_stages(const std::vector<double>& shares, int at_once) {
  const Field& field = problem.field;
  if (is_set(external_electric(problem)) || is_set(field.external_magnetic)) {
    std::vector<ExternalRows::Component> components{{&problem.external_field, "field.external"}};
    for (const Function& own : field.external_transverse) components.push_back({&own, "field.external"});
    for (const Function& own : field.external_magnetic) components.push_back({&own, "field.external_magnetic"});
    components.resize(components_);
    external_.emplace(device, domain, components, shares);
  }
  if (is_set(field.external_current)) {
    std::vector<ExternalRows::Component> components;
    for (const Function& own : field.external_current) components.push_back({&own, "field.external_current"});
    antenna_.emplace(device, domain, components, shares);
  }
  for (int stage = 0; stage < at_once; ++stage) {
    own_fields_.push_back(maxwell ? Rows() : domain.allocate("vlaskew::System::field", dimensions));
    total_fields_.push_back(maxwell || external_ ? domain.allocate("vlaskew::System::total_field", components_)
                                                 : own_fields_.back());
  }
  change_ = domain.allocate("vlaskew::System::field_change", maxwell ? components_ : dimensions);
}

void System::sample_externals(double time, double step) {
  if (!driven()) return;
  const auto region = device.region("vlaskew::external_fields");
  if (external_) external_->sample(time, step);
  for (int set = antenna_ ? antenna_->sample(time, step) : 0; set-- > 0;) {
    poisson.find_defect(antenna_->set(set), 0, false);
    poisson.correct(antenna_->set(set), 0);
  }
}

Forces System::forces(const State& at, int stage) const {
  const std::size_t set = set_of(stage);
  return {maxwell ? at.parts.back() : own_fields_[set], external_ ? external_->at_stage(stage) : Rows(),
          total_fields_[set], antenna_ ? antenna_->at_stage(stage) : Rows()};
}

void System::measure(const State& at, const MomentRows& into, int end, int first, double gain) const {
  if (first >= end) return;
  const auto region = device.region("vlaskew::moments");
  each_species(
      [&](int s) { vlaskew::measure(device, moments_of(at, s, into, first, gain), end, domain.mesh().points()); });
}

void System::solve_fields(const State& at, int stage, const MomentRows& from) const {
  const SumCharge charge = charge_of(from);
  if (!maxwell && !external_) return poisson.solve(own_fields_[set_of(stage)], Poisson::Wanted::field, charge);
  const Forces own = forces(at, stage);
  const SumFields total{own.own, own.external, own.total, maxwell ? 1 / problem.field.light_speed : 0};
  if (maxwell) return device.for_each(domain.box(components_), total);
  poisson.solve(own.own, Poisson::Wanted::field, charge, total);
}

void System::find_fields(const State& at, int stage, int count) const {
  measure(at, moments, larger(count, field_moments()));
  solve_fields(at, stage, moments);
}

void System::apply(const State& in, const Forces& forces, const State* base, const Rows& change,
                   const Target& target) const {
  const auto region = device.region(base != nullptr ? "vlaskew::jacobian" : "vlaskew::operator");
  const auto apply_to_species = [&](Lines lines) {
    each_species([&](int s) {
      // Within the braces below, this choice crashes nvcc 13.
      const Update update = given(truncation_) ? update_of({untruncated_, 1}, s) : update_of(target, s);
      const Vlasov vlasov{modes[s],    domain.mesh(), update,
                          in.parts[s], forces.total,  base != nullptr ? base->parts[s] : Rows(),
                          change};
      const Halos halos = device.direct() ? halo_exchange_->halos(s, vlasov.in) : Halos();
      if (given(halos.along[1]) || given(halos.along[2])) {
        apply_with_halos(device, vlasov, halos, lines);
      } else if (lines == Lines::inside) {
        vlaskew::apply(device, vlasov);
      }
      if (lines == Lines::at_faces)
        halo_exchange_->mend(s, vlasov.in, modes[s].total, CorrectStreaming{modes[s], update}, halos);
    });
  };
  halo_exchange_->start(in.all.data());
  apply_to_species(Lines::inside);
  if (maxwell)
    device.for_each(domain.box(6), maxwell_rate(in, base != nullptr ? Rows() : forces.antenna, target), 8);
  halo_exchange_->finish();
  if (halo_exchange_->any()) apply_to_species(Lines::at_faces);
  if (maxwell)
    halo_exchange_->mend(species_count, in.parts.back(), 6,
                         CorrectCurls{problem.field.light_speed, update_of(target, species_count)});
  if (given(truncation_)) {
    truncate_into(truncated_);
    each_species([&](int s) {
      const Vector rate = flattened(truncated_.parts[s]);
      const Rows as_one_row = view_of<Rows>(rate.data(), 1, 1, rate.size());
      device.for_each({1, 1, static_cast<Index>(rate.size())},
                      ApplyUpdate{as_one_row, update_of(target, s).shaped_like(as_one_row)});
    });
  }
}

MaxwellRate System::maxwell_rate(const State& at, const Rows& antenna, const Target& target) const {
  return {domain.mesh(), problem.field.light_speed, dimensions, species,
          moments,       at.parts.back(),           antenna,    update_of(target, species_count)};
}

void System::field_rate(const State& at, const Rows& antenna, const Target& target) const {
  const MaxwellRate rate = maxwell_rate(at, antenna, target);
  field_halo_exchange_->around(
      rate.fields, [&] { device.for_each(domain.box(6), rate, 8); }, 6,
      CorrectCurls{rate.light_speed, rate.update});
}

void System::rate(const State& at, int stage, const Target& target) const {
  apply(at, forces(at, stage), nullptr, {}, target);
}

void System::jacobian(const State& at, int stage, const State& direction, const Target& target) const {
  each_species([&](int s) {
    vlaskew::measure(device,
                     {moment_forms[s], at.parts[s], moments.rows, moments.first_row(s, 0), moments.chunks, 0,
                      direction.parts[s]},
                     field_moments(), domain.mesh().points());
  });
  if (maxwell) {
    device.for_each(domain.box(components_),
                    SumFields{direction.parts.back(), {}, change_, 1 / problem.field.light_speed});
  } else {
    poisson.solve(change_, Poisson::Wanted::field, {moments, species, poisson.charge});
  }
  apply(direction, forces(at, stage), &at, change_, target);
}

void System::find_gauss_defect() const {
  measure(state, moments, 1);
  device.for_each(domain.box(), charge_of(moments));
  poisson.find_defect(state.parts.back(), 0, true);
}

void System::truncate(const State& at) const {
  if (!given(truncation_)) return;
  combine(device, {untruncated_.all, at.all});
  truncate_into(at);
}

void System::truncate_into(const State& at) const {
  const Index pitch = domain.mesh().pitch;
  const Index points = domain.mesh().points();
  multiply(device, {{at.all.data(), pitch},
                    {untruncated_.all.data(), pitch},
                    {truncation_.data() + points, -1},
                    size() / pitch,
                    points,
                    points});
}

}  // namespace vlaskew
