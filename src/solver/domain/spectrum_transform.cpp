#include "solver/domain/spectrum_transform.hpp"

#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

Index all_sheets(const Domain& domain) { return divide_up(domain.axes()[0].points / 2 + 1, cache_line); }
Index whole_batches(Index rows) { return round_up(rows, Spectrum::batch); }

/// Pencils of waves are (z, y, sheet, row, lane).
Spectrum spectrum_in(const Pencils& pencils, int round) {
  const std::vector<Index>& extents = pencils.extents(round);
  return {view_of<Rows>(pencils.data(), extents[0] * extents[1] * extents[2], extents[3], extents[4]),
          static_cast<int>(extents[2])};
}

}  // namespace

Span SpectrumTransform::own_sheets(const Domain& domain) {
  return share_of(all_sheets(domain), domain.partition().counts()[0], domain.partition().place(0));
}

Table<const double> SpectrumTransform::own_symbols(const Domain& domain) {
  const Partition::Spans own = domain.partition().own();
  return domain.symbols_from({own_sheets(domain).first * cache_line, own[1].first, own[2].first});
}

SpectrumTransform::SpectrumTransform(const Domain& domain, const Fft* ffts, Index rows, int stages)
    : domain_(&domain), ffts_(ffts), stages_(stages), stage_rows_(whole_batches(rows)), spectrum_(allocate()) {
  const Mesh& mesh = domain.mesh();
  const Region waves = Region::dense(
      {mesh.along[2].points, mesh.along[1].points, spectrum_.sheets, stages * stage_rows_, Index{2} * cache_line});
  if (domain.partition().splits(0)) {
    const Pencils::Plan plan{0, waves.cut(3, 0, rows), 2, 3, Spectrum::batch, Exchange::worked, all_sheets(domain),
                             3, whole_batches};
    waves_[0].emplace(domain, plan);
    values_.emplace(domain, 0, rows, plan.grain, plan.most_rounds);
  }
  for (int a = 1; a < 3; ++a) {
    if (!domain.partition().splits(a)) continue;
    waves_[a].emplace(domain, Pencils::Plan{a, waves, static_cast<std::size_t>(2 - a), 3, Spectrum::batch});
  }
}

Spectrum SpectrumTransform::allocate(Index rows) const {
  const int sheets = own_sheets(*domain_).count;
  return {domain_->device().allocate<Rows>("vlaskew::StreamingInverse::spectrum", domain_->mesh().lines * sheets,
                                           rows, 2 * cache_line),
          sheets};
}

void SpectrumTransform::along_x(const Rows& rows, const Spectrum& waves, Index first_row, bool backward) const {
  const double scale = 0.5 / static_cast<double>(point_count(domain_->axes()));
  transform_along_x(domain_->device(), {ffts_[0], rows, waves, first_row, scale}, backward);
}

void SpectrumTransform::along_split_x(const Rows& rows, Index first_row, bool backward) const {
  double* const own_waves = spectrum_.values.data() + first_row * 2 * cache_line;
  for (int round = 0; round < values_->rounds(); ++round) {
    if (backward) waves_[0]->gather(round, own_waves);
    if (!backward) values_->gather(round, rows.data());
    along_x(values_->view(round, values_->data()), spectrum_in(*waves_[0], round), 0, backward);
    if (backward) values_->scatter(round, rows.data());
    if (!backward) waves_[0]->scatter(round, own_waves);
  }
}

void SpectrumTransform::across(int axis, const Spectrum& waves, bool backward) const {
  if (waves.values.size() == 0) return;
  const Index stride = waves.sheets * Index{axis == 1 ? 1 : domain_->mesh().along[1].points};
  transform_across_lines(domain_->device(), {ffts_[axis], waves, stride, backward});
}

void SpectrumTransform::across_split(int axis, bool backward) const {
  const Pencils& pencils = *waves_[axis];
  for (int round = 0; round < pencils.rounds(); ++round) {
    pencils.gather(round, spectrum_.values.data());
    across(axis, spectrum_in(pencils, round), backward);
    pencils.scatter(round, spectrum_.values.data());
  }
}

void SpectrumTransform::apply(const State* states, int part, bool backward) const {
  const auto stage_along_x = [&](int stage) {
    if (values_) return along_split_x(states[stage].parts[part], stage * stage_rows_, backward);
    along_x(states[stage].parts[part], spectrum_, stage * stage_rows_, backward);
  };
  if (!backward) domain_->device().side_by_side(stages_, stage_along_x);
  for (int a = 1; a < domain_->mesh().dimensions; ++a) {
    if (waves_[a]) across_split(a, backward);
    if (!waves_[a]) across(a, spectrum_, backward);
  }
  if (backward) domain_->device().side_by_side(stages_, stage_along_x);
}

}  // namespace vlaskew
