#include "solver/equations/system.hpp"

#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew {
namespace {

std::vector<Index> rows_by_species(const Plasma& plasma) {
  std::vector<Index> rows;
  rows.reserve(plasma.modes.size());
  for (const Modes& modes : plasma.modes) rows.push_back(modes.total);
  return rows;
}

}  // namespace

System::System(Device& own_device, const Model& own_model)
    : device(own_device),
      model(own_model),
      domain(device, model.space),
      plasma(domain, model),
      field(make_field_solver(domain, plasma, model)),
      forces(domain, plasma, *field, model),
      layout(domain, rows_by_species(plasma), field->properties.state_rows),
      state(layout.allocate("vlaskew::State::coefficients")),
      boundaries_(domain, layout.part_rows()) {
  if (const Index rows = field->properties.state_rows; rows > 0)
    field_boundaries_.emplace(domain, std::vector{rows});
  for (const Modes& modes : plasma.modes) reserve_for_vlasov(device, modes, domain.mesh());
  if (model.space.has_walls()) walls.emplace(domain, plasma, *field, model);
  if (domain.grid().galerkin()) truncation_.emplace(domain, layout);
}

Stage System::evaluate(const State& at, int stage, int moments) {
  plasma.measure(at, plasma.moments, larger(moments, field->properties.moments));
  return forces.find(at, stage);
}

void System::rate(const Stage& stage, const Target& target) {
  const auto region = device.region("vlaskew::operator");
  apply(stage, nullptr, {}, target);
}

void System::jacobian(const Stage& stage, const State& direction, const Target& target) {
  const Forces change = forces.linearise(stage, direction);
  const auto region = device.region("vlaskew::jacobian");
  apply(stage, &direction, change, target);
}

void System::field_rate(const Stage& stage, const Target& target) {
  if (!field_boundaries_) return;
  const Rows& fields = stage.state.fields;
  const Update update = update_of(target, plasma.species_count);
  field_boundaries_->exchange(fields.data(), [&] { field->rate(fields, stage.forces.antenna, update); });
  field->correct_rate(*field_boundaries_, 0, fields, update);
  if (walls && field->properties.lies_in_state) walls->close_light(stage, nullptr, *field_boundaries_, 0, update);
}

void System::find_surface_charge(const Rows& surface) {
  if (!field_boundaries_) return;
  plasma.measure(state, plasma.moments, 1);
  field_boundaries_->exchange(state.fields.data(),
                              [&] { device.for_each(domain.box(), field->source_of(plasma.moments)); });
  for (const int axis : domain.bounded_axes()) {
    const Faces faces = domain.faces(axis);
    device.for_each({2, faces.points, 1}, FindSurfaceCharge{faces, state.fields, field_boundaries_->halo(0, axis),
                                                            field->potential.source, surface});
  }
}

void System::apply(const Stage& stage, const State* direction, const Forces& change, const Target& target) {
  const State& in = direction != nullptr ? *direction : stage.state;
  const State* const base = given(change.total) ? &stage.state : nullptr;
  Forces acting = stage.forces;
  if (direction != nullptr) acting.antenna = {};  // it does not depend on the state
  const auto apply_to_species = [&](Lines lines) {
    plasma.each_species([&](int s) {
      const ForceResponse& response = forces.responses()[s];
      // Within the braces below, these choices crash nvcc 13.
      const Update update = truncation_ ? update_of({truncation_->input(), 1}, s) : update_of(target, s);
      const Rows base_part = base != nullptr ? base->parts[s] : Rows();
      const Rows changed = base != nullptr ? change.on(response) : Rows();
      const Vlasov vlasov{plasma.modes[s],     domain.mesh(), update, in.parts[s],
                          acting.on(response), base_part,     changed};
      const Halos halos = device.direct() && !vlasov.modes.by_degree ? boundaries_.halos(s) : Halos();
      if (given(halos.along[1]) || given(halos.along[2])) {
        apply_with_halos(device, vlasov, halos, lines);
      } else if (lines == Lines::inside) {
        vlaskew::apply(device, vlasov);
      }
      if (lines == Lines::at_faces)
        boundaries_.correct(s, vlasov.in, vlasov.modes.total, CorrectStreaming{vlasov.modes, update}, halos);
    });
  };
  const int field_part = plasma.species_count;
  boundaries_.exchange(in.all.data(), [&] {
    apply_to_species(Lines::inside);
    if (given(in.fields)) field->rate(in.fields, acting.antenna, update_of(target, field_part));
  });
  if (!boundaries_.all_periodic()) {
    apply_to_species(Lines::at_faces);
    if (given(in.fields)) field->correct_rate(boundaries_, field_part, in.fields, update_of(target, field_part));
  }
  if (walls) walls->close(stage, direction, boundaries_, target);
  if (!truncation_) return;
  const State& rates = truncation_->truncate_input();
  plasma.each_species([&](int s) {
    const auto size = static_cast<Index>(rates.parts[s].size());
    const Rows as_one_row = view_of<Rows>(rates.parts[s].data(), 1, 1, size);
    device.for_each({1, 1, size}, ApplyUpdate{as_one_row, update_of(target, s).shaped_like(as_one_row)});
  });
}

}  // namespace vlaskew
