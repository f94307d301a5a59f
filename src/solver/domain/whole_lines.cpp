// The boundary between two ranks, under the exact derivative. The kernels leave that axis out, and the correction
// is the whole derivative, taken on transposed lines.
#include "solver/domain/boundary.hpp"
#include "solver/domain/pencils.hpp"

namespace vlaskew {
namespace {

class WholeLines : public Boundary {
 public:
  WholeLines(const Domain& domain, int axis, Index rows)
      : domain_(domain), axis_(axis), pencils_(domain, axis, rows) {
    for (int round = 0; round < pencils_.rounds(); ++round)
      domain.exchange().reserve(Exchange::worked, Region::dense(pencils_.extents(round)).size());
    domain.exchange().reserve(Exchange::slopes, domain.size_of(rows));
  }

  [[nodiscard]] Correction correction(const Rows& values, Index rows) const override {
    double* const on_lines = domain_.exchange().data(Exchange::worked);
    double* const slopes = domain_.exchange().data(Exchange::slopes);
    const Mesh& mesh = pencils_.mesh();
    for (int round = 0; round < pencils_.rounds(); ++round) {
      pencils_.gather(round, values.data());
      domain_.device().for_each(
          {mesh.lines, pencils_.share(round).count, mesh.points()},
          Differentiate{mesh, axis_, pencils_.view(round, pencils_.data()), pencils_.view(round, on_lines)},
          mesh.along[axis_].reach);
      pencils_.scatter(round, slopes, on_lines);
    }
    return {domain_.box(rows), {}, domain_.view(slopes, static_cast<Index>(values.extent(1)))};
  }

 private:
  const Domain& domain_;
  int axis_;
  RowPencils pencils_;
};

}  // namespace

std::unique_ptr<Boundary> make_whole_lines(const Domain& domain, int axis, Index rows) {
  return std::make_unique<WholeLines>(domain, axis, rows);
}

}  // namespace vlaskew
