#include "solver/domain/halo_exchange.hpp"

namespace vlaskew {
namespace {

int around_period(int point, int points) { return (point % points + points) % points; }

/// A halo is the `reach` planes below a box, and then those above it.
std::vector<FacePlane> planes_of(const Derivative& along) {
  std::vector<FacePlane> planes;
  for (int i = 0; i < along.points; ++i) {
    FacePlane plane{i, 0, {}};
    for (int d = 1; d <= along.reach; ++d) {
      const double weight = along.near[d - 1];
      if (i + d >= along.points) {
        plane.terms[plane.count++] = {weight, along.reach + i + d - along.points, (i + d) % along.points};
      }
      if (i < d) plane.terms[plane.count++] = {-weight, along.reach + i - d, around_period(i - d, along.points)};
    }
    if (plane.count > 0) planes.push_back(plane);
  }
  return planes;
}

/// Neighbouring planes of a halo that come from one rank. A box may be thinner than the reach, so there may be
/// many.
struct HaloRun {
  int owner;
  int first_plane;  ///< in the halo
  Span points;      ///< in the owner's box
};

std::vector<HaloRun> halo_of(const Domain& domain, int axis, int place) {
  const Partition& partition = domain.partition();
  const int reach = domain.mesh().along[axis].reach;
  const Span box = partition.span(axis, place);
  std::vector<HaloRun> runs;
  for (int plane = 0; plane < 2 * reach; ++plane) {
    const int point =
        around_period(box.first + plane - reach + (plane < reach ? 0 : box.count), domain.axes()[axis].points);
    const int owner = partition.owner(axis, point);
    const int within = point - partition.span(axis, owner).first;
    if (!runs.empty() && runs.back().owner == owner &&
        runs.back().points.first + runs.back().points.count == within) {
      ++runs.back().points.count;
    } else {
      runs.push_back({owner, plane, {within, 1}});
    }
  }
  return runs;
}

}  // namespace

HaloExchange::HaloExchange(const Domain& domain, const std::vector<Index>& rows) : domain_(&domain) {
  Index offset = 0;
  for (const Index count : rows) add_array(count, std::exchange(offset, offset + domain.size_of(count)));
  if (halo_size_ == 0) return;
  domain.exchange().reserve(sent_, received_);
  domain.exchange().reserve(Exchange::gathered, halo_size_);
}

void HaloExchange::add_array(Index rows, Index offset) {
  const Domain& domain = *domain_;
  faces_.emplace_back();
  for (int a = 0; a < 3; ++a) {
    if (!domain.partition().splits(a)) continue;
    Faces& faces = faces_.back().emplace_back(Faces{a});
    if (!domain.grid(a).spectral()) {
      plan_halo(faces, rows, offset);
      continue;
    }
    const RowPencils& pencils = faces.pencils.emplace(domain, a, rows);
    for (int round = 0; round < pencils.rounds(); ++round) {
      domain.exchange().reserve(Exchange::worked, Region::dense(pencils.extents(round)).size());
    }
    domain.exchange().reserve(Exchange::slopes, domain.size_of(rows));
  }
}

void HaloExchange::plan_halo(Faces& faces, Index rows, Index offset) {
  const Partition& partition = domain_->partition();
  const int axis = faces.axis;
  const Derivative& along = domain_->mesh().along[axis];
  faces.planes = domain_->device().copy_of("vlaskew::HaloExchange::planes", planes_of(along));
  faces.halo_offset = halo_size_;

  // With the planes outermost, each run arrives in one piece.
  Region own = domain_->region(rows);
  own.offset = offset;
  const auto side = own.sides.begin() + (axis == 0 ? 3 : 2 - axis);
  std::rotate(own.sides.begin(), side, side + 1);
  Region halo = Region::dense(own.cut(0, 0, 2 * Index{along.reach}).counts());
  halo.offset = halo_size_;
  halo_size_ += round_up(halo.size(), cache_line);

  const int here = partition.place(axis);
  for (const HaloRun& run : halo_of(*domain_, axis, here)) {
    received_.push_back({partition.peer(axis, run.owner), halo.cut(0, run.first_plane, run.points.count)});
  }
  for (int place = 0; place < partition.counts()[axis]; ++place) {
    for (const HaloRun& run : halo_of(*domain_, axis, place)) {
      if (run.owner == here)
        sent_.push_back({partition.peer(axis, place), own.cut(0, run.points.first, run.points.count)});
    }
  }
}

void HaloExchange::start(const double* first_array) const {
  if (halo_size_ == 0) return;
  Exchange& exchange = domain_->exchange();
  exchange.start(first_array, sent_, exchange.data(Exchange::gathered), received_);
}

void HaloExchange::finish() const {
  if (halo_size_ > 0) domain_->exchange().finish();
}

Halos HaloExchange::halos(int array, const Rows& in) const {
  Halos result;
  for (const Faces& own : faces_[array]) {
    if (own.axis > 0 && !own.pencils) result.along[own.axis] = beyond(own, in);
  }
  return result;
}

Box HaloExchange::box(const Faces& faces, Index rows) const {
  const Mesh& mesh = domain_->mesh();
  const auto planes = static_cast<Index>(faces.planes.size());
  if (faces.pencils) return domain_->box(rows);
  if (faces.axis == 0) return {mesh.lines, rows * planes, 1};
  return {mesh.lines / mesh.along[faces.axis].points * planes, rows, mesh.points()};
}

Rows HaloExchange::beyond(const Faces& faces, const Rows& in) const {
  const Exchange& exchange = domain_->exchange();
  const auto rows = static_cast<Index>(in.extent(1));
  if (!faces.pencils) {
    const Mesh& mesh = domain_->mesh();
    const Derivative& along = mesh.along[faces.axis];
    double* const halo = exchange.data(Exchange::gathered) + faces.halo_offset;
    if (faces.axis == 0) return view_of<Rows>(halo, 2 * along.reach, mesh.lines, rows);
    return view_of<Rows>(halo, mesh.lines / along.points * 2 * along.reach, rows, mesh.pitch);
  }
  const RowPencils& pencils = *faces.pencils;
  const Mesh& mesh = pencils.mesh();
  for (int round = 0; round < pencils.rounds(); ++round) {
    pencils.gather(round, in.data());
    domain_->device().for_each({mesh.lines, pencils.share(round).count, mesh.points()},
                               Differentiate{mesh, faces.axis, pencils.view(round, pencils.data()),
                                             pencils.view(round, exchange.data(Exchange::worked))},
                               mesh.along[faces.axis].reach);
    pencils.scatter(round, exchange.data(Exchange::slopes), exchange.data(Exchange::worked));
  }
  return domain_->view(exchange.data(Exchange::slopes), rows);
}

}  // namespace vlaskew
