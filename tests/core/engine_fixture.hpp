// Direct access to the engine of one problem, in one shape.
#pragma once

#include "core/problems.hpp"
#include "kernels/vlasov/vlasov.hpp"
#include "solver/engine/engine.hpp"
#include "solver/equations/saved_arrays.hpp"

namespace vlaskew::test {

/// All shapes but `team`. That launches the same kernels as `grid`, and shapes_test.cpp covers it.
inline std::vector<Execution> launched_shapes() {
  std::vector<Execution> shapes = all_shapes();
  shapes.pop_back();
  return shapes;
}

/// An engine with the problem's initial state. The arrays on the host have the layout of a checkpoint.
struct EngineFixture {
  Problem problem;
  Model model = model_of(problem);
  Engine engine;
  System& system = engine.system;
  const Domain& domain = system.domain;

  EngineFixture(Problem wanted, const Execution& execution)
      : problem(std::move(wanted)), engine(model, execution, 0) {
    engine.upload(*problem.initial);
    system.forces.sample(0, problem.time.step);
    engine.each_component([&](Component& own) { own.prepare(problem.time.step); });
  }

  [[nodiscard]] Rows random_rows(Random& random, Index count) const {
    const Rows rows = domain.allocate("vlaskew::Test::rows", count);
    domain.upload(rows, random.values(count * domain.user_points()).data(), Domain::Points::users);
    return rows;
  }

  [[nodiscard]] std::vector<double> random_state(Random& random, int stages = 1) const {
    std::vector<double> values;
    const State state = system.layout.allocate("vlaskew::Test::state");
    for (int stage = 0; stage < stages; ++stage) {
      for (const Rows& part : state.parts) {
        domain.upload(part, random.values(part.extent(1) * domain.user_points()).data(), Domain::Points::users);
      }
      const std::vector<double> own = get(state.all);
      values.insert(values.end(), own.begin(), own.end());
    }
    return values;
  }

  /// A vector may have several stages.
  void set(const Vector& vector, const std::vector<double>& values) const {
    for (Index i = 0; i * system.layout.size() < static_cast<Index>(vector.size()); ++i) {
      restore_state(system, system.layout.view(part_of(vector, i * system.layout.size(), system.layout.size())),
                    &values[i * saved_size(system)]);
    }
  }
  [[nodiscard]] std::vector<double> get(const Vector& vector) const {
    std::vector<double> values(vector.size() / system.layout.size() * saved_size(system));
    for (Index i = 0; i * system.layout.size() < static_cast<Index>(vector.size()); ++i) {
      save_state(system, system.layout.view(part_of(vector, i * system.layout.size(), system.layout.size())),
                 &values[i * saved_size(system)]);
    }
    return values;
  }
  [[nodiscard]] std::vector<double> get_rows(const Rows& rows) const {
    std::vector<double> values(rows.extent(1) * domain.points());
    domain.download(values.data(), rows, Domain::Points::kernels);
    return values;
  }

  /// The Vlasov operator under these fields.
  std::vector<double> apply(const std::vector<double>& values, const Rows& fields) {
    const State in = system.layout.allocate("vlaskew::Test::state");
    const State out = system.layout.allocate("vlaskew::Test::state");
    set(in.all, values);
    for (int s = 0; s < system.plasma.species_count; ++s) {
      vlaskew::apply(engine.device,
                     {system.plasma.modes[s], domain.mesh(), {out.parts[s], 1}, in.parts[s], fields});
    }
    system.truncate(out);
    return get(out.all);
  }

  Diagnostics measure() {
    engine.diagnostics.request(true);
    engine.device.wait();
    return engine.diagnostics.collect();
  }
};

inline std::vector<double> plus(std::vector<double> a, double factor, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

inline double dot(const std::vector<double>& a, const std::vector<double>& b) {
  long double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += static_cast<long double>(a[i]) * b[i];
  return static_cast<double>(sum);
}

}  // namespace vlaskew::test
