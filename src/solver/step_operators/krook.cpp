// Relaxation to the initial distribution, for absorbing layers (docs/collisions.md).
#include "kernels/collisions/krook.hpp"

#include <fmt/format.h>

#include "initial/relaxation.hpp"
#include "kernels/algebra/vectors.hpp"
#include "solver/equations/archive.hpp"
#include "solver/step_operators/relaxation.hpp"

namespace vlaskew {
namespace {

class Krook : public Relaxation {
 public:
  explicit Krook(const OperatorContext& context)
      : Relaxation(context.system, &Species::krook, "krook"),
        device_(system_.device),
        ledger_(context.budgets.ledger),
        before_(device_.allocate<List<double>>("vlaskew::Krook::before", ledger_.of.size())),
        sums_(device_, sum_count(), system_.domain.mesh().lines, system_.domain.mesh().points()),
        fetched_(ledger_.of.size()) {}

  void anchor(const Diagnostics& now) override {
    Relaxation::anchor(now);
    const std::vector<SpeciesData> frames = device_.download(system_.species);
    for (const Paced& own : paced_) set_target(own.species, frames[own.species]);
    frames_ = frames;
  }

  void save(Checkpoint& checkpoint) const override {
    for (const Budget& budget : device_.download(ledger_.of)) checkpoint[added_name].push_back(budget.krook);
    for (const Paced& own : paced_) {
      std::vector<double>& values = checkpoint[target_name(own.species)];
      values.resize(target_size(own.species));
      system_.domain.download(values.data(), system_.krook_targets[own.species], Domain::Points::kernels);
    }
  }

  void check(const Checkpoint& checkpoint) const override {
    saved_array(checkpoint, added_name, ledger_.of.size());
    for (const Paced& own : paced_) saved_array(checkpoint, target_name(own.species), target_size(own.species));
  }

  void restore(const Checkpoint& checkpoint) override {
    Relaxation::restore(checkpoint);
    std::vector<Budget> budgets = device_.download(ledger_.of);
    for (std::size_t i = 0; i < budgets.size(); ++i) budgets[i].krook = checkpoint.at(added_name)[i];
    device_.upload(ledger_.of, budgets.data());
    for (const Paced& own : paced_) {
      system_.domain.upload(system_.krook_targets[own.species], checkpoint.at(target_name(own.species)).data(),
                            Domain::Points::kernels);
    }
    frames_ = device_.download(system_.species);
  }

  void fetch_report() override { device_.fetch(fetched_.data(), ledger_.of); }

  void complete(Diagnostics& result) const override {
    for (int a = 0; a < 3; ++a) result.krook_momenta[a] = fetched_[a].krook;
    result.krook_energy = fetched_[Ledger::energy].krook;
    for (const Paced& own : paced_)
      result.species[own.species].krook_particles = fetched_[Ledger::particles + own.species].krook;
  }

 private:
  static constexpr const char* added_name = "krook_budgets";
  static std::string target_name(int s) { return fmt::format("krook_target_{}", s); }
  [[nodiscard]] std::size_t target_size(int s) const { return system_.modes[s].total * system_.domain.points(); }
  [[nodiscard]] int sum_count() const { return 1 + system_.species_count * system_.moments.forms; }

  /// The target must be in the basis of the state that has just been set.
  void set_target(int s, const SpeciesData& now) const {
    const Species& species = system_.problem.species[s];
    const Rows& target = system_.krook_targets[s];
    const bool starts = frames_.empty();
    std::vector<Basis> bases;
    bool moved = starts || species.adapt;
    for (int a = 0; a < system_.dimensions; ++a) {
      const Frame& frame = now.along[a];
      bases.push_back({system_.modes[s].count[a], frame.shift, frame.scale});
      moved = moved || frame.shift != frames_[s].along[a].shift || frame.scale != frames_[s].along[a].scale;
    }
    if (!moved) return;
    if (starts) combine(device_, {flattened(target), flattened(system_.state.parts[s])});
    if (starts && !system_.problem.initial) return;
    try {
      const Expansion series = input::krook_target(system_.problem, species, bases, system_.domain.partition());
      system_.domain.upload(target, series.coefficients.data(), Domain::Points::users);
    } catch (const input::MissingFunction&) {
      // Such a run is about to be restored, and its checkpoint has the target.
      if (!starts) throw;
    }
  }

  void count(bool after) const {
    const Poisson& poisson = system_.poisson;
    system_.measure(system_.state, system_.moments, system_.moments.forms);
    if (!system_.maxwell)
      poisson.solve(poisson.gradient, Poisson::Wanted::field, system_.charge_of(system_.moments));
    const Rows& fields = system_.maxwell ? system_.state.parts.back() : poisson.gradient;
    sum_over_points(device_, sums_, sum_count(),
                    CountKrook{system_.dimensions, system_.species, system_.moments, fields, system_.domain.cell(),
                               after, before_, ledger_});
  }

  void relax(bool /*lasts*/) override {
    count(false);
    device_.side_by_side(static_cast<int>(paced_.size()), [&](int i) {
      const int s = paced_[i].species;
      device_.for_each(system_.domain.box(system_.modes[s].total),
                       RelaxToTarget{paced_[i].pace, system_.krook_targets[s], system_.state.parts[s]});
    });
    system_.truncate(system_.state);
    if (system_.maxwell) {
      // No current has carried the charge that came and went.
      system_.find_gauss_defect();
      system_.poisson.correct(system_.state.parts.back(), 0);
    }
    count(true);
  }

  Device& device_;
  Ledger ledger_;
  List<double> before_;
  Sums sums_;
  std::vector<Budget> fetched_;
  std::vector<SpeciesData> frames_;  ///< when the state was last set
};

}  // namespace

std::unique_ptr<StepOperator> make_krook(const OperatorContext& context) {
  return input::any_species(context.system.problem, &Species::krook) ? std::make_unique<Krook>(context) : nullptr;
}

}  // namespace vlaskew
