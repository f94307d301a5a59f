#include "kernels/splitting/force_cpu.hpp"

namespace vlaskew {

#if !VLASKEW_GPU
namespace {

constexpr int widest_panel = 32;

/// In registers. Long columns outgrow the cache anyway, and must then share the reading of the matrices.
int panel_width(int modes) { return std::clamp(2048 / (modes * pack_lanes) / 2 * 2, 4, widest_panel); }

/// The terms of exp(i angle) that reach round-off; zero if `most` are not enough.
int series_terms(double angle, int most) {
  // Beyond this the first terms would grow, and their rounding with them.
  if (!(angle <= 1.5)) return 0;
  double omitted = angle;
  for (int terms = 1; terms <= most; ++terms) {
    omitted *= angle / (terms + 1);
    if (omitted < 1e-17) return terms;
  }
  return 0;
}

/// Calls `work(phase)` with the cheapest exp(i x) whose first omitted term stays below 1e-17 for |x| up to `most`.
template <class Work>
void with_phase(double most, const Work& work) {
  if (most < 0.0128) return work([](Pack x) VLASKEW_INLINED { return short_phase<3>(x); });
  if (most < 0.138) return work([](Pack x) VLASKEW_INLINED { return short_phase<5>(x); });
  if (most < 0.47) return work([](Pack x) VLASKEW_INLINED { return short_phase<7>(x); });
  if (most < 0.785) return work([](Pack x) VLASKEW_INLINED { return small_phase(x); });
  work([](Pack x) VLASKEW_INLINED { return phase(x); });
}

}  // namespace

/// The work along one axis on one span of points.
class PanelForce::Stage {
 public:
  Stage(const PanelForce& force, const Kick& kick, int axis, int terms, Index line_index, Index first, int span,
        double* scratch)
      : along_(force.axes_[axis]),
        columns_(force.modes_.columns(axis)),
        place_(kick.place),
        terms_(terms),
        span_(span),
        pitch_(static_cast<Index>(force.state_.extent(2))),
        factors_(scratch),
        state_{&force.state_(line_index, 0, first), columns_.stride * pitch_, places_},
        spare_{scratch + (columns_.modes + 1) * 2 * span * pack_lanes, pack_lanes, compact_} {
    const double push = kick.duration * force.modes_.data(0).along[axis].push;
    for (int s = 0; s < span; ++s)
      turns_[s] = along_.pushed ? push * get<Pack>(kick.field, line_index, axis, first + s * pack_lanes) : Pack{};
  }

  static Index scratch_size(int modes, int span) {
    return Index{modes + 1} * (2 * span + larger(span, panel_width(modes))) * pack_lanes;
  }

  void run() {
    if (terms_ == 0 && columns_.count > 1) tabulate_factors();
    const int together = smaller(columns_.count, larger(panel_width(columns_.modes) / span_, 1));
    for (int i = 0; i < together * span_; ++i) compact_[i] = Index{i} * columns_.modes * pack_lanes;
    for (int column = 0, inside = 0, row = 0; column < columns_.count;) {
      for (count_ = 0; count_ < together * span_ && column < columns_.count; ++column, ++row) {
        for (int s = 0; s < span_; ++s) places_[count_++] = row * pitch_ + s * pack_lanes;
        if (++inside == columns_.stride) inside = 0, row += columns_.stride * (columns_.modes - 1);
      }
      terms_ > 0 ? push_weakly() : push();
    }
  }

 private:
  void push() const {
    place_ == Kick::first ? change(&Changes::to_force, spare_, state_) : exchange<false>(spare_, state_);
    turn();
    place_ == Kick::last ? change(&Changes::from_force, state_, spare_) : exchange<true>(state_, spare_);
  }

  /// The signs of i^n tell the eigenvectors of the force from those of the velocity. With them on the series'
  /// result, or on its input, the matrices of the one serve for the other.
  void push_weakly() const {
    if (place_ == Kick::last) change(&Changes::from_force, spare_, state_);
    place_ == Kick::last ? sum_series(state_, spare_, -1, 1) : sum_series(spare_, state_, 1, -1);
    if (place_ == Kick::first) change(&Changes::to_force, state_, spare_);
  }

  void change(BandedMatrix Changes::*which, const Panel& to, const Panel& from) const {
    for (int parity = 0; parity < 2; ++parity)
      multiply(along_.changes[parity].*which, to.alternate(parity), from.alternate(parity), count_);
  }

  template <bool back>
  void exchange(const Panel& to, const Panel& from) const {
    if (along_.leading == 0) return change(&Changes::exchange, to, from);
    for (int parity = 0; parity < 2; ++parity) {
      const Changes& own = along_.changes[parity];
      shear<back>(own.outer, own.inner, to.alternate(parity), from.alternate(parity), count_);
    }
  }

  /// Calls `use(node, factor)` for one register of the span.
  template <class Use>
  void each_factor(int s, const Use use) const {
    const Pack turn = turns_[s];
    const List<const double> xi = along_.xi;
    const int nodes = columns_.modes / 2;
    with_phase(lane_maximum(magnitude(turn)) * along_.largest_node, [&](const auto& phase_of) VLASKEW_INLINED {
      for (int node = 0; node < nodes; ++node) use(node, phase_of(turn * xi(node)));
    });
  }

  [[nodiscard]] Tile factors(int s) const {
    double* const first = factors_ + s * columns_.modes * pack_lanes;
    return {first, first + pack_lanes, 2 * pack_lanes};
  }

  void tabulate_factors() const {
    for (int s = 0; s < span_; ++s)
      each_factor(s, [tile = factors(s)](int node, const Complex<Pack>& factor) { tile.put(node, 0, factor); });
  }

  void turn() const {
    const int count = count_;
    const int span = span_;
    const int nodes = columns_.modes / 2;
    const auto rotation = [&](int i) {
      double* const first = spare_.data + compact_[i];
      return [tile = Tile{first, first + pack_lanes, 2 * pack_lanes}](int node, const Complex<Pack>& factor)
                 VLASKEW_INLINED {
                   const Complex<Pack> value = tile.get<Pack>(node, 0);
                   tile.put(node, 0, factor * Complex<Pack>{in_register(value.re), in_register(value.im)});
                 };
    };
    for (int s = 0; s < span; ++s) {
      if (columns_.count == 1) each_factor(s, rotation(s));
      const Tile table = factors(s);
      for (int i = s; columns_.count > 1 && i < count; i += span) {
        const auto rotate = rotation(i);
        VLASKEW_ROTATE
        for (int node = 0; node < nodes; ++node) {
          const Complex<Pack> factor = table.get<Pack>(node, 0);
          rotate(node, {in_register(factor.re), in_register(factor.im)});
        }
      }
    }
    if (place_ == Kick::between) return;
    // The force's eigenvectors, as reached by shears, have the other sign at some nodes.
    const int first = along_.flipped[0];
    const int end = along_.flipped[1];
    for (int i = 0; i < count; ++i) {
      double* const column = spare_.data + compact_[i];
      for (int row = first; row < end; ++row)
        store(column + row * pack_lanes, -load<Pack>(column + row * pack_lanes));
    }
  }

  /// A weak force needs no change of basis. Its flow in the modes themselves is summed to round-off:
  ///
  ///   C <- exp(turn G) C,   (G C)_n = s_n C_(n-1) - s_(n+1) C_(n+1).
  ///
  /// The modes 2 and 3 of each four are multiplied by the two signs, before and after.
  void sum_series(const Panel& to, const Panel& from, double before, double after) const {
    const int modes = columns_.modes;
    const List<const double> ladder = along_.ladder;
    constexpr int stride = 2 * pack_lanes;
    double* const start = factors_;
    double* const sum = start + pack_lanes;
    store(start + modes * stride, Pack{});
    store(sum + modes * stride, Pack{});
    for (int i = 0, s = 0; i < count_; ++i, s = s + 1 == span_ ? 0 : s + 1) {
      for (int n = 0; n < modes; ++n) store(start + n * stride, ((n & 2) != 0 ? before : 1) * from.get(n, i));
      // Horner's rule, from the last term.
      for (int k = terms_; k > 0; --k) {
        const double* const in = k == terms_ ? start : sum;
        const Pack factor = turns_[s] * (1.0 / k);
        Pack from_below{};
        Pack here = load<Pack>(in);
        VLASKEW_UNROLL
        for (Index n = 0; n < modes; ++n) {
          const Pack above = load<Pack>(in + (n + 1) * stride);
          const double rung = ladder(n);
          store(sum + n * stride, load<Pack>(start + n * stride) + factor * (from_below - rung * above));
          from_below = rung * here;
          here = above;
        }
      }
      for (int n = 0; n < modes; ++n) to.put(n, i, ((n & 2) != 0 ? after : 1) * load<Pack>(sum + n * stride));
    }
  }

  const ForceAxis& along_;
  Columns columns_;
  Kick::Place place_;
  int terms_;  ///< of the series; zero without it
  int span_;
  int count_ = 0;  ///< the registers in a row of the panel
  Index pitch_;
  double* factors_;  ///< for each node and register of the span; or the series' work
  Index places_[widest_panel], compact_[widest_panel];
  Panel state_, spare_;
  Pack turns_[widest_panel];
};

PanelForce::PanelForce(Device& device, const Rows& state, Index points, const Modes& modes,
                       const std::array<ForceAxis, 3>& axes)
    : device_(&device), state_(state), points_(points), modes_(modes), axes_(axes) {
  const Index packs = divide_up(points, pack_lanes);
  // With more axes the span's values should stay in the second-level cache from one to the next.
  const Index widest =
      smaller<Index>(modes.dimensions == 1 ? panel_width(modes.count[0]) : 32 / pack_lanes,
                     divide_up(packs * static_cast<Index>(state.extent(0)), device.execution().threads));
  const Index even_share = divide_up(packs, divide_up(packs, widest));
  span_ = static_cast<int>(even_share < widest ? smaller(packs, round_up(even_share, 2)) : widest);
  for (int a = 0; a < modes.dimensions; ++a) device.reserve_scratch(Stage::scratch_size(modes.count[a], span_));
}

void PanelForce::apply(const Kick& kick) const {
  const auto lines = static_cast<Index>(state_.extent(0));
  int terms[3] = {};
  for (int a = 0; a < modes_.dimensions && kick.place != Kick::between; ++a) {
    Pack strongest{};
    for (Index l = 0; l < lines && axes_[a].pushed; ++l) {
      for (Index j = 0; j < points_; j += pack_lanes)
        strongest = larger(magnitude(get<Pack>(kick.field, l, a, j)), strongest);
    }
    const double turn = magnitude(kick.duration * modes_.data(0).along[a].push) * lane_maximum(strongest);
    // More terms would cost more than the product and the sines that they save.
    terms[a] = series_terms(turn * axes_[a].largest_node, 1 + modes_.count[a] / 12);
  }
  const Index packs = divide_up(points_, pack_lanes);
  const Box spans{1, lines, divide_up(packs, span_)};
  const Index work = static_cast<Index>(state_.size()) * divide_up(modes_.count[0], 8);
  device_->threads().spread<Accelerate>(spans.size(), work, [&](Index begin, Index end, int thread) {
    walk(spans, begin, end, [&](Index /*one*/, Index line_index, Index first, Index last) {
      for (Index pack = first * span_; pack < last * span_; pack += span_) {
        for (int a = 0; a < modes_.dimensions; ++a) {
          if (!axes_[a].pushed && kick.place == Kick::between) continue;
          Stage(*this, kick, a, terms[a], line_index, pack * pack_lanes,
                static_cast<int>(smaller<Index>(span_, packs - pack)), device_->scratch(thread))
              .run();
        }
      }
    });
  });
}
#endif

}  // namespace vlaskew
