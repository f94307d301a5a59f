// Volume sources, for half a step on each side of the integrator's (docs/walls.md).
#include <cmath>
#include <deque>

#include "basis/hermite.hpp"
#include "basis/hermite_functions.hpp"
#include "initial/injection.hpp"
#include "kernels/algebra/product.hpp"
#include "kernels/algebra/vectors.hpp"
#include "kernels/collisions/source.hpp"
#include "solver/fields/external.hpp"
#include "solver/step_operators/change_meter.hpp"

namespace vlaskew {
namespace {

class Sources : public StepOperator {
 public:
  explicit Sources(const OperatorContext& context)
      : system_(context.system),
        scratch_(context.integrator.scratch()),
        meter_(context, "source_budgets", {true, true, true}) {
    // With the rates at Gauss's nodes, the two halves add the right count to fourth order.
    const double offset = std::sqrt(3.0) / 6;
    for (int s = 0; s < plasma_.species_count; ++s) {
      const Model::Species& species = system_.model.species[s];
      if (!species.source) continue;
      const Varying& rate = species.source->rate;
      Fed& own =
          fed_.emplace_back(Fed{s,
                                {device_,
                                 domain_,
                                 {{&rate.profile, species.key() + ".source.rate", rate.value, true}},
                                 {0.5 - offset, 0.5 + offset}},
                                domain_.allocate_constant("vlaskew::Source::maxwellian", plasma_.modes[s].total)});
      for (int a = 0; a < plasma_.dimensions && plasma_.square_root; ++a) {
        own.to_nodes.push_back(eigenvectors(plasma_.modes[s].count[a], true));
        own.to_modes.push_back(eigenvectors(plasma_.modes[s].count[a], false));
      }
    }
  }

  void follow_bases(const std::vector<std::vector<Basis>>& bases) override {
    for (Fed& own : fed_) {
      const int s = own.species;
      if (input::are_same(own.bases, bases[s])) continue;
      plasma_.upload(
          s, own.maxwellian,
          input::source_series(system_.model, system_.model.species[s], bases[s], domain_.partition()).series);
      own.bases = bases[s];
      if (!plasma_.square_root) continue;
      Rows values = own.maxwellian, spare = scratch_.parts[s];
      transform(s, own.to_nodes, values, spare);
      if (values.data() != own.maxwellian.data()) combine(device_, {flattened(own.maxwellian), flattened(values)});
    }
  }

  void sample(double time, double step) override {
    for (Fed& own : fed_) own.rate.sample(time, step);
  }

  void lead(double step) override {
    if (step / 2 > ahead_) feed(step / 2 - ahead_, 0);
    ahead_ = larger(ahead_, step / 2);
  }

  void apply(double step) override {
    ahead_ -= step;
    if (ahead_ < 0) feed(-std::exchange(ahead_, 0), 1);
  }

  void forget_state() override {
    ahead_ = 0;
    meter_.forget_state();
  }

  void declare(SavedArrays& arrays) override { meter_.declare(arrays); }
  void fetch_report() override { meter_.fetch_report(); }

  void complete(Diagnostics& result) const override {
    for (int a = 0; a < 3; ++a) result.source_momenta[a] = meter_.added(a);
    for (int s = 0; s < plasma_.species_count; ++s) {
      result.species[s].source_particles = meter_.added(Ledger::particles + s);
      result.species[s].source_energy = meter_.energy_of(s);
    }
  }

 private:
  struct Fed {
    int species;
    ExternalRows rate;
    Rows maxwellian;  ///< under the square root, at the velocity nodes
    std::vector<Table<const double>> to_nodes = {}, to_modes = {};  ///< by axis
    std::vector<Basis> bases = {};
  };

  Table<const double> eigenvectors(int modes, bool as_rows) const {
    const Index pitch = round_up(modes, cache_line);
    const auto fill = [&](double* matrix) {
      const Quadrature<double> rule = gauss_hermite<double>(modes);
      for (int i = 0; i < modes; ++i)
        hermite_functions(rule.nodes[i], modes, std::sqrt(rule.weights[i]), matrix + (as_rows ? i * pitch : i),
                          as_rows ? 1 : pitch);
    };
    return device_.tabulate<Table<const double>>("vlaskew::Source::eigenvectors", fill, modes, pitch);
  }

  /// Applies a matrix along each velocity axis. `values` and `spare` change places with each.
  void transform(int s, const std::vector<Table<const double>>& matrices, Rows& values, Rows& spare) const {
    for (int a = 0; a < plasma_.dimensions; ++a, std::swap(values, spare)) {
      const Columns columns = plasma_.modes[s].columns(a);
      const Index length = columns.stride * domain_.mesh().pitch, block = columns.modes * length;
      const Strided<const double> matrix{matrices[a].data(), static_cast<Index>(matrices[a].extent(1))};
      multiply(device_,
               {{spare.data(), length}, matrix, {values.data(), length}, columns.modes, columns.modes, length},
               {static_cast<Index>(values.size()) / block, block});
    }
  }

  void feed(double duration, int half) const {
    const auto region = device_.region("vlaskew::sources");
    meter_.before();
    device_.side_by_side(static_cast<int>(fed_.size()), [&](int i) {
      const Fed& own = fed_[i];
      const int s = own.species;
      Rows values = system_.state.parts[s], spare = scratch_.parts[s];
      if (plasma_.square_root) transform(s, own.to_nodes, values, spare);
      device_.for_each(domain_.box(plasma_.modes[s].total), AddFromSource{own.rate.at_stage(half), own.maxwellian,
                                                                          values, duration, plasma_.square_root});
      if (plasma_.square_root) transform(s, own.to_modes, values, spare);
    });
    system_.truncate(system_.state);
    // No current has carried the new charge.
    system_.field->constrain(system_.state, {});
    meter_.after();
  }

  System& system_;
  Device& device_ = system_.device;
  const Domain& domain_ = system_.domain;
  const Plasma& plasma_ = system_.plasma;
  const State& scratch_;
  ChangeMeter meter_;
  std::deque<Fed> fed_;
  /// The time by which it is ahead of the integrator. If a step fails, its lead counts for the parts that retry it.
  double ahead_ = 0;
};

}  // namespace

void add_sources(const OperatorContext& context, StepOperators& operators) {
  if (context.system.model.has_sources()) operators.push_back(std::make_unique<Sources>(context));
}

}  // namespace vlaskew
