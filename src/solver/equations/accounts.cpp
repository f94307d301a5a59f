#include "solver/equations/accounts.hpp"

#include <cmath>

namespace vlaskew {

Accounts::Accounts(const System& system)
    : ledger{system.device.allocate_constant<List<Budget>>("vlaskew::Accounts::ledger",
                                                           Ledger::particles + system.plasma.species_count)},
      device_(system.device),
      plasma_(system.plasma) {}

Account Accounts::open(std::string name) {
  accounts_.push_back(
      {std::move(name), device_.allocate_constant<List<double>>("vlaskew::Accounts::totals", ledger.of.size())});
  return {ledger, accounts_.back().totals};
}

template <class Work>
void Accounts::edit(const Work& work) const {
  std::vector<Budget> budgets = device_.download(ledger.of);
  work(budgets);
  device_.upload(ledger.of, budgets.data());
}

void Accounts::forget_state() {
  const auto has_failed = [](const Budget& own) {
    return !std::isfinite(own.predicted_drift + own.external + own.correction + own.added);
  };
  edit([&](std::vector<Budget>& budgets) {
    for (const Named& account : accounts_) {
      std::vector<double> totals = device_.download(account.totals);
      for (std::size_t i = 0; i < totals.size(); ++i) totals[i] = has_failed(budgets[i]) ? 0 : totals[i];
      device_.upload(account.totals, totals.data());
    }
    std::replace_if(budgets.begin(), budgets.end(), has_failed, Budget{});
  });
}

void Accounts::declare(SavedArrays& arrays) {
  const auto declare_budget = [&](const char* name, int place) {
    const auto save = [this, place](double* values) {
      const Budget own = device_.download(ledger.of)[place];
      for (const double value : {own.predicted_drift, own.external, own.correction, own.target}) *values++ = value;
    };
    const auto restore = [this, place](const double* values) {
      edit([&](std::vector<Budget>& budgets) { budgets[place] = {values[0], values[1], values[2], values[3]}; });
    };
    arrays.add({name, 4, save, restore});
  };
  declare_budget("energy", Ledger::energy);
  constexpr const char* momentum_names[] = {"momentum", "momentum_y", "momentum_z"};
  for (int a = 0; a < plasma_.dimensions; ++a) declare_budget(momentum_names[a], a);

  const auto save_particles = [this](double* values) {
    const std::vector<Budget> budgets = device_.download(ledger.of);
    for (int s = 0; s < plasma_.species_count; ++s, values += SavedSpecies::entries) {
      const Budget& own = budgets[Ledger::particles + s];
      values[SavedSpecies::predicted_drift] = own.predicted_drift;
      values[SavedSpecies::correction] = own.correction;
      values[SavedSpecies::target] = own.target;
    }
  };
  const auto restore_particles = [this](const double* values) {
    edit([&](std::vector<Budget>& budgets) {
      for (int s = 0; s < plasma_.species_count; ++s, values += SavedSpecies::entries) {
        budgets[Ledger::particles + s] = {values[SavedSpecies::predicted_drift], 0,
                                          values[SavedSpecies::correction], values[SavedSpecies::target]};
      }
    });
  };
  arrays.add(
      {SavedSpecies::name, SavedSpecies::entries * plasma_.species_count, save_particles, restore_particles});

  // The budgets above are restored with nothing added, so the accounts come last.
  for (const Named& account : accounts_) {
    const auto restore = [this, &account](const double* values) {
      device_.upload(account.totals, values);
      edit([&](std::vector<Budget>& budgets) {
        for (Budget& own : budgets) own.added += *values++;
      });
    };
    arrays.add({account.name, account.totals.size(),
                [this, &account](double* values) { device_.download(values, account.totals); }, restore});
  }
  if (accounts_.size() < 2) return;

  // The sum of several accounts rounds otherwise than their entries did, in turn.
  const auto save_added = [this](double* values) {
    for (const Budget& own : device_.download(ledger.of)) *values++ = own.added;
  };
  const auto restore_added = [this](const double* values) {
    edit([&](std::vector<Budget>& budgets) {
      for (Budget& own : budgets) own.added = *values++;
    });
  };
  arrays.add({"added_budgets", ledger.of.size(), save_added, restore_added}).optional = true;
}

void zero_where_failed(Device& device, const Vector& totals) {
  if (!given(totals)) return;
  std::vector<double> values = device.download(totals);
  std::replace_if(
      values.begin(), values.end(), [](double value) { return !std::isfinite(value); }, 0.0);
  device.upload(totals, values.data());
}

}  // namespace vlaskew
