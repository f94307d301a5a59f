// The adaptive basis, along each axis that has modes enough (docs/beyond-the-paper.md). The device decides, and
// gates the work of a move.
#include "kernels/corrections/adaptation.hpp"

#include "basis/hermite.hpp"
#include "kernels/algebra/product.hpp"
#include "solver/equations/archive.hpp"
#include "solver/step_operators/moment_vectors.hpp"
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
    for (int s = 0; s < system_.species_count; ++s) {
      if (const auto& adapt = system_.problem.species[s].adapt) add_species(s, adapt->tolerance);
    }
  }

  void anchor(const Diagnostics& /*now*/) override { decide(true); }

  void apply(double step) override {
    const auto region = device_.region("vlaskew::adaptation");
    decide(false);
    device_.side_by_side(static_cast<int>(species_.size()), [&](int i) { move(species_[i]); });
    for (const Followed& own : species_) {
      device_.only_if(gate(own, BasisTracker::any), [&] {
        integrator_.follow_basis(step);
        if (system_.square_root) system_.truncate(system_.state);
      });
    }
  }

  void save(Checkpoint& checkpoint) const override {
    checkpoint[transverse_name].resize(4 * static_cast<std::size_t>(system_.species_count));
    for (const Followed& own : species_) {
      const BasisTracker tracker = device_.download(own.decision.tracker).front();
      for (int a = 0; a < 3; ++a) {
        double* saved = saved_pair(checkpoint, own.decision.species, a);
        saved[0] = tracker.mean_velocity[a];
        saved[1] = tracker.thermal_speed[a];
      }
    }
    if (system_.dimensions == 1) checkpoint.erase(transverse_name);
  }

  void check(const Checkpoint& checkpoint) const override {
    if (system_.dimensions > 1)
      saved_array(checkpoint, transverse_name, 4 * static_cast<std::size_t>(system_.species_count));
  }

  void restore(const Checkpoint& checkpoint) override {
    for (const Followed& own : species_) {
      BasisTracker tracker{};
      for (int a = 0; a < system_.dimensions; ++a) {
        const double* saved = saved_pair(checkpoint, own.decision.species, a);
        tracker.mean_velocity[a] = saved[0];
        tracker.thermal_speed[a] = saved[1];
      }
      device_.upload(own.decision.tracker, &tracker);
    }
  }

 private:
  static constexpr const char* transverse_name = "transverse_trackers";

  struct Remap {
    BuildRemap matrices;
    KeepColumnMoments moments;
  };
  struct Followed {
    DecideBasis decision;
    Sums sums;
    std::vector<Remap> axes;
  };

  template <class Arrays>
  static auto saved_pair(Arrays& checkpoint, std::size_t s, int axis) -> decltype(checkpoint.at("").data()) {
    if (axis == 0) return &checkpoint.at("species")[saved_per_species * s + saved_tracker];
    return &checkpoint.at(transverse_name)[4 * s + 2 * static_cast<std::size_t>(axis - 1)];
  }

  static const int* gate(const Followed& own, int axis) { return &own.decision.tracker.data()->moving[axis]; }

  void add_species(int s, double tolerance) {
    const Modes& modes = system_.modes[s];
    const Mesh& mesh = system_.domain.mesh();
    constexpr int least = limits::min_modes_to_restore_moments;
    Followed& own = species_.emplace_back();
    own.decision = {modes,
                    least,
                    system_.moments,
                    s,
                    tolerance,
                    false,
                    device_.allocate<List<BasisTracker>>("vlaskew::Adaptation::tracker", 1),
                    device_.allocate<List<BasisMove>>("vlaskew::Adaptation::move", 1)};
    own.sums = Sums(device_, system_.moments.forms, mesh.lines, mesh.points());
    Index columns = 0;
    for (int a = 0; a < modes.dimensions; ++a) {
      if (modes.count[a] >= least) columns = larger<Index>(columns, modes.columns(a).count);
    }
    const Rows before =
        system_.square_root ? Rows() : system_.domain.allocate("vlaskew::Adaptation::moments", 3 * columns);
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
    system_.measure(system_.state, system_.moments, system_.moments.forms);
    device_.side_by_side(static_cast<int>(species_.size()), [&](int i) {
      species_[i].decision.anchors = anchors;
      sum_over_points(device_, species_[i].sums, system_.moments.forms, species_[i].decision);
    });
  }

  void remap(const Remap& axis, const Rows& series, const Rows& scratch) {
    KeepColumnMoments moments = axis.moments;
    moments.state = series;
    const Columns columns = moments.modes.columns(moments.axis);
    const auto keep_moments = [&](bool restores) {
      moments.restores = restores;
      if (!system_.square_root) device_.for_each(system_.domain.box(columns.count), moments, columns.modes);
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

  void move(Followed& own) {
    const int s = own.decision.species;
    const Rows& scratch = integrator_.scratch().parts[s];
    for (const Remap& axis : own.axes) {
      device_.only_if(gate(own, axis.moments.axis), [&] {
        const auto nodes = static_cast<Index>(axis.matrices.nodes.size());
        device_.for_each({1, nodes, 1}, axis.matrices, 16 * nodes);
        remap(axis, system_.state.parts[s], scratch);
        if (given(system_.krook_targets[s])) remap(axis, system_.krook_targets[s], scratch);
      });
    }
    if (!system_.square_root) return;
    device_.only_if(gate(own, BasisTracker::any), [&] {
      restore_root(device_, system_.domain.mesh().points(), system_.modes[s], system_.state.parts[s], scratch,
                   system_.moments, s, {}, own.decision.move);
    });
  }

  System& system_;
  Device& device_;
  TimeIntegrator& integrator_;
  std::vector<Followed> species_;
};

}  // namespace

std::unique_ptr<StepOperator> make_adaptation(const OperatorContext& context) {
  const std::vector<Species>& species = context.system.problem.species;
  const bool wanted =
      std::any_of(species.begin(), species.end(), [](const Species& own) { return own.adapt.has_value(); });
  return wanted ? std::make_unique<AdaptiveBases>(context) : nullptr;
}

}  // namespace vlaskew
