// The adaptive basis, along each axis that has modes enough (docs/beyond-the-paper.md). The device decides when
// a basis moves, and the kernels of a move do nothing unless it does.
#include "kernels/corrections/adaptation.hpp"

#include "basis/hermite.hpp"
#include "kernels/algebra/product.hpp"
#include "solver/plasma/moment_vectors.hpp"
#include "solver/step_operators/step_operator.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

Table<const double> make_duals(Device& device, int modes) {
  const auto fill = [&](double* duals) {
    const MomentVectors integrals = mode_integrals(modes);
    const Orthogonalised basis(integrals, [](int /*n*/) { return 1; });
    for (const auto& mode : integrals) {
      for (int k = 0; k < 3; ++k) *duals++ = static_cast<double>(basis.dual(k, mode));
    }
  };
  return device.tabulate<Table<const double>>("vlaskew::Adaptation::duals", fill, modes, 3);
}

class AdaptiveBases : public StepOperator {
 public:
  explicit AdaptiveBases(const OperatorContext& context)
      : system_(context.system), device_(system_.device), integrator_(context.integrator) {
    for (int s = 0; s < plasma_.species_count; ++s) {
      if (const auto& adapt = system_.model.species[s].adapt) add_species(s, adapt->tolerance);
    }
  }

  void anchor(const Diagnostics& /*now*/) override { decide(true); }

  void apply(double step) override {
    const auto region = device_.region("vlaskew::adaptation");
    decide(false);
    device_.side_by_side(static_cast<int>(species_.size()), [&](int i) { move(species_[i]); });
    for (const AdaptiveSpecies& own : species_) {
      device_.only_if(gate(own, BasisTracker::any), [&] {
        integrator_.follow_basis(step);
        if (plasma_.square_root) system_.truncate(system_.state);
      });
    }
  }

  /// The trackers along x have their place in the array that all species have, and the others in one of their own.
  void declare(SavedArrays& arrays) override {
    declare_trackers(arrays, SavedSpecies::name, SavedSpecies::entries, SavedSpecies::tracked_velocity, {0});
    if (plasma_.dimensions > 1) declare_trackers(arrays, "transverse_trackers", 4, 0, {1, 2});
  }

 private:
  struct Remap {
    BuildRemap matrices;
    KeepColumnMoments moments;
  };
  struct AdaptiveSpecies {
    DecideBasis decision;
    Sums sums;
    std::vector<Remap> axes;
  };

  /// The array has `each` entries for a species. From `first` on, they are a velocity and a speed for each axis.
  void declare_trackers(SavedArrays& arrays, const char* name, std::size_t each, std::size_t first,
                        const std::vector<int>& axes) {
    const auto save = [this, each, first, axes](double* values) {
      for (const AdaptiveSpecies& own : species_) {
        const BasisTracker tracker = device_.download(own.decision.tracker).front();
        double* next = values + each * own.decision.species + first;
        for (const int a : axes) *next++ = tracker.mean_velocity[a], *next++ = tracker.thermal_speed[a];
      }
    };
    const auto restore = [this, each, first, axes](const double* values) {
      for (const AdaptiveSpecies& own : species_) {
        BasisTracker tracker = device_.download(own.decision.tracker).front();
        const double* next = values + each * own.decision.species + first;
        for (const int a : axes) tracker.mean_velocity[a] = *next++, tracker.thermal_speed[a] = *next++;
        device_.upload(own.decision.tracker, &tracker);
      }
    };
    arrays.add({name, each * plasma_.species_count, save, restore});
  }

  static const int* gate(const AdaptiveSpecies& own, int axis) {
    return &own.decision.tracker.data()->moving[axis];
  }

  void add_species(int s, double tolerance) {
    const Modes& modes = plasma_.modes[s];
    const Mesh& mesh = system_.domain.mesh();
    constexpr int least = limits::min_modes_to_restore_moments;
    AdaptiveSpecies& own = species_.emplace_back();
    own.decision = {modes,
                    least,
                    plasma_.moments,
                    s,
                    tolerance,
                    false,
                    device_.allocate<List<BasisTracker>>("vlaskew::Adaptation::tracker", 1),
                    device_.allocate<List<BasisMove>>("vlaskew::Adaptation::move", 1)};
    own.sums = Sums(device_, plasma_.moments.forms, mesh.lines, mesh.points());
    Index columns = 0;
    for (int a = 0; a < modes.dimensions; ++a) {
      if (modes.count[a] >= least) columns = larger<Index>(columns, modes.columns(a).count);
    }
    const Rows before =
        plasma_.square_root ? Rows() : system_.domain.allocate("vlaskew::Adaptation::moments", 3 * columns);
    for (int a = 0; a < modes.dimensions; ++a) {
      const int count = modes.count[a];
      if (count < least) continue;
      const auto rule = device_.dry() ? Quadrature<double>() : gauss_hermite<double>(count);
      const auto matrix = [&] {
        return device_.allocate<Table<double>>("vlaskew::Adaptation::matrix", count, count);
      };
      own.axes.push_back(
          {{own.decision.move, a, device_.copy_of("vlaskew::Adaptation::nodes", rule.nodes),
            device_.copy_of("vlaskew::Adaptation::weights", rule.weights), matrix(), matrix()},
           {modes, a, system_.state.parts[s], before, own.decision.move, make_duals(device_, count), false}});
    }
  }

  void decide(bool anchors) {
    plasma_.measure(system_.state, plasma_.moments, plasma_.moments.forms);
    device_.side_by_side(static_cast<int>(species_.size()), [&](int i) {
      species_[i].decision.anchors = anchors;
      sum_over_points(device_, species_[i].sums, plasma_.moments.forms, species_[i].decision);
    });
  }

  void remap(const Remap& axis, const Rows& series, const Rows& scratch) {
    KeepColumnMoments moments = axis.moments;
    moments.state = series;
    const Columns columns = moments.modes.columns(moments.axis);
    const auto keep_moments = [&](bool restores) {
      moments.restores = restores;
      if (!plasma_.square_root) device_.for_each(system_.domain.box(columns.count), moments, columns.modes);
    };
    const Index stride = columns.stride * system_.domain.mesh().pitch;
    const Index block = columns.modes * stride;
    const auto times = [&](const Rows& to, const Table<double>& matrix, const Rows& from) {
      multiply(device_,
               {{to.data(), stride},
                {matrix.data(), columns.modes},
                {from.data(), stride},
                columns.modes,
                columns.modes,
                stride},
               {static_cast<Index>(to.size()) / block, block});
    };
    keep_moments(false);
    times(scratch, axis.matrices.evaluate, moments.state);
    times(moments.state, axis.matrices.project, scratch);
    keep_moments(true);
  }

  void move(AdaptiveSpecies& own) {
    const int s = own.decision.species;
    const Rows& scratch = integrator_.scratch().parts[s];
    for (const Remap& axis : own.axes) {
      device_.only_if(gate(own, axis.moments.axis), [&] {
        const auto nodes = static_cast<Index>(axis.matrices.nodes.size());
        device_.for_each({1, nodes, 1}, axis.matrices, 16 * nodes);
        remap(axis, system_.state.parts[s], scratch);
        for (const Rows& series : plasma_.added_series(s)) remap(axis, series, scratch);
      });
    }
    if (!plasma_.square_root) return;
    device_.only_if(gate(own, BasisTracker::any), [&] {
      restore_root(device_, system_.domain.mesh().points(), plasma_.modes[s], system_.state.parts[s], scratch,
                   plasma_.moments, s, {}, own.decision.move);
    });
  }

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  Device& device_;
  TimeIntegrator& integrator_;
  std::vector<AdaptiveSpecies> species_;
};

}  // namespace

void add_adaptation(const OperatorContext& context, StepOperators& operators) {
  const std::vector<Model::Species>& species = context.system.model.species;
  if (std::any_of(species.begin(), species.end(), [](const Model::Species& own) { return own.adapt.has_value(); }))
    operators.push_back(std::make_unique<AdaptiveBases>(context));
}

}  // namespace vlaskew
