#include "solver/fields/hybrid_field.hpp"

namespace vlaskew {

HybridField::HybridField(const Domain& domain, const Plasma& plasma, const Model& model)
    : FieldSolver(domain, plasma, model, {3, 1 + plasma.dimensions, 1, false, model.field.light_speed}),
      settings_(model.field),
      poisson_(domain, model, potential.source, potential.value, potential.field),
      current_(domain.allocate("vlaskew::Hybrid::current", 3)),
      rate_(domain.allocate("vlaskew::Hybrid::rate", 3)),
      spare_field_(allocate("vlaskew::Hybrid::field")),
      defect_(domain.allocate("vlaskew::Fields::defect", 1)),
      rate_as_state_{{}, {rate_}, rate_} {
  energy = {3, domain.allocate("vlaskew::Hybrid::energy", FieldEnergy::count)};
  for (const Index rows : {1, 3, 6}) boundaries_.try_emplace(rows, domain, std::vector{rows});
  if (settings_.resistivity > 0 || settings_.hyper_resistivity > 0) {
    curl_ = domain.allocate("vlaskew::Hybrid::curl", 3);
    resistive_ = domain.allocate("vlaskew::Hybrid::field", 3);
  }
  if (model.integrator().is_implicit()) {
    stage_moments_ = plasma.allocate_moments("vlaskew::Hybrid::moments", properties.moments, true);
    changed_current_ = domain.allocate("vlaskew::Hybrid::current", 3);
  }
  if (settings_.electrons.mass > 0 && plasma.dimensions > 1) {
    for (int a = 0; a < domain.mesh().dimensions; ++a)
      ffts_[a] = make_fft(domain.device(), domain.axes()[a].points);
    transform_.emplace(domain, ffts_, 3, 1);
    symbols_ = SpectrumTransform::own_symbols(domain);
  }
  if (!is_set(settings_.external_magnetic)) return;
  static const Function none;
  std::vector<ExternalRows::Component> components(3, {&none, ""});
  for (const Function& component : settings_.external_magnetic)
    components.push_back({&component, "field.external_magnetic"});
  external_.emplace(domain.device(), domain, components, std::vector{0.0});
}

void HybridField::differentiate(VectorDerivative::Kind kind, const Rows& in, int first,
                                const Update& update) const {
  const VectorDerivative kernel{kind, domain_.mesh(), in, first, update};
  const Boundaries& boundaries = boundaries_.at(in.extent(1));
  boundaries.exchange(in.data(), [&] { domain_.device().for_each(domain_.box(3), kernel, 8); });
  boundaries.correct(0, in, 3, kernel);
}

OhmsLaw HybridField::ohms_law(const State& at, const MomentRows& moments, const Rows& external,
                              const Rows& out) const {
  differentiate(VectorDerivative::curl, at.fields, 0, {current_, properties.light_speed});
  return {settings_.electrons,
          plasma_.species,
          plasma_.dimensions,
          properties.inverse_light_speed(),
          domain_.mesh().points(),
          {moments, at.fields, current_, fixed_source, external},
          out,
          potential.value,
          energy.fluid};
}

Rows HybridField::present_external_field() const {
  if (!external_) return {};
  external_->sample(clock ? clock() : 0, 0);
  return external_->at_stage(0);
}

void HybridField::find_rate(const Rows& electric, const Rows& current) const {
  Device& device = domain_.device();
  if (given(resistive_))
    device.for_each(domain_.box(3), AddResistiveField{electric, current, resistive_, settings_.resistivity});
  if (settings_.hyper_resistivity > 0) {
    differentiate(VectorDerivative::curl, current, 0, {curl_, 1});
    differentiate(VectorDerivative::curl, curl_, 0, {resistive_, settings_.hyper_resistivity, resistive_});
  }
  differentiate(VectorDerivative::curl, given(resistive_) ? resistive_ : electric, 0,
                {rate_, -properties.light_speed});
  if (!transform_) return;
  const Spectrum& spectrum = transform_->spectrum();
  transform_->apply(&rate_as_state_, 0, false);
  device.for_each({domain_.mesh().lines, spectrum.sheets, cache_line},
                  InvertInertia{domain_.mesh(), symbols_, spectrum,
                                settings_.electrons.mass * properties.light_speed * properties.light_speed},
                  6);
  transform_->apply(&rate_as_state_, 0, true);
}

// Only the stage of a step has a total, and needs the rate.
void HybridField::solve(const State& at, const MomentRows& moments, const SumFields& sum) const {
  const auto region = domain_.device().region("vlaskew::ohms_law");
  const Rows external = given(sum.total) ? sum.external : present_external_field();
  domain_.device().for_each(domain_.box(), ohms_law(at, moments, external, sum.own), 64);
  differentiate(VectorDerivative::gradient, potential.value, 0, {sum.own, -1, sum.own});
  if (given(sum.total)) find_rate(sum.own, current_);
  add_external(sum);
}

void HybridField::linearise(const Stage& stage, const State& direction, const Rows& change) const {
  const auto region = domain_.device().region("vlaskew::ohms_law");
  plasma_.measure(stage.state, stage_moments_, properties.moments);
  differentiate(VectorDerivative::curl, direction.fields, 0, {changed_current_, properties.light_speed});
  domain_.device().for_each(
      domain_.box(),
      LinearOhmsLaw{ohms_law(stage.state, stage_moments_, stage.forces.external, spare_field_),
                    {plasma_.moments, direction.fields, changed_current_}},
      64);
  differentiate(VectorDerivative::gradient, potential.value, 0, {spare_field_, -1, spare_field_});
  find_rate(spare_field_, changed_current_);
  add_external({spare_field_, {}, change, properties.inverse_light_speed()});
}

void HybridField::upload(const Snapshot& from, const State& to) {
  const std::vector<double>& values = from.fields;
  std::vector<double> scaled(values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2), values.end());
  for (double& value : scaled) value *= properties.light_speed;
  domain_.upload(to.fields, scaled.data(), Domain::Points::users);
  poisson_.find_correction(to.fields, 0, false);
  poisson_.add_correction(to.fields, 0);
}

void HybridField::download(const State& from, Snapshot& to) const {
  plasma_.measure(from, plasma_.moments, properties.moments);
  solve(from, plasma_.moments, {spare_field_, {}, {}, 0});
  std::vector<double>& values = to.fields = std::vector<double>(6 * domain_.user_points());
  domain_.download(values.data(), spare_field_, Domain::Points::users);
  for (std::size_t i = values.size() / 2; i < values.size(); ++i) values[i] /= properties.light_speed;
}

void HybridField::rate(const Rows& /*fields*/, const Rows& /*antenna*/, const Update& update) const {
  domain_.device().for_each(domain_.box(3), ApplyUpdate{rate_, update});
}

Rows HybridField::dissipation(const Rows& field) const {
  differentiate(VectorDerivative::curl, field, 3, {current_, properties.light_speed});
  if (settings_.hyper_resistivity > 0) differentiate(VectorDerivative::curl, current_, 0, {curl_, 1});
  domain_.device().for_each(
      domain_.box(), FindDissipation{current_, curl_, defect_, settings_.resistivity, settings_.hyper_resistivity},
      6);
  return defect_;
}

FieldSolver::Defects HybridField::measure_defects(const MomentRows& /*moments*/, const Rows& field) const {
  poisson_.subtract_divergence(field, 3, {}, defect_);
  return {{}, defect_};
}

}  // namespace vlaskew
