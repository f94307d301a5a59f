#include "kernels/cpu/splitting/force_panels.hpp"

#include "kernels/cpu/algebra/tile_fft.hpp"

namespace vlaskew::cpu {
namespace {

constexpr int most_registers = 32;  // in a row of a panel

/// The width of a panel, in registers. Long columns outgrow the cache anyway, so their panels are at least four
/// wide, to share the reading of the matrices.
int panel_width(int modes) { return std::clamp(2048 / (modes * pack_lanes) / 2 * 2, 4, most_registers); }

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

/// exp(i x) by its Taylor series up to x^(2 terms).
template <int terms, class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> short_phase(Simd x) {
  constexpr auto coefficient = [](int power) {
    double factorial = 1;
    for (int k = 2; k <= power; ++k) factorial *= k;
    return (power / 2 % 2 == 0 ? 1 : -1) / factorial;
  };
  const Simd z = x * x;
  Simd sine = broadcast<Simd>(coefficient(2 * terms - 1));
  Simd cosine = z * coefficient(2 * terms) + coefficient(2 * terms - 2);
  VLASKEW_UNROLL
  for (int k = terms - 1; k > 1; --k) {
    sine = sine * z + coefficient(2 * k - 1);
    cosine = cosine * z + coefficient(2 * k - 2);
  }
  return {1.0 + z * cosine, x + x * z * sine};
}

/// Calls `work(phase)` with the cheapest exp(i x) whose first omitted term stays below 1e-17 for |x| up to `most`.
template <class Work>
void with_phase(double most, const Work& work) {
  if (most < 0.0125) return work([](Pack x) VLASKEW_INLINED { return short_phase<3>(x); });
  if (most < 0.0535) return work([](Pack x) VLASKEW_INLINED { return short_phase<4>(x); });
  if (most < 0.138) return work([](Pack x) VLASKEW_INLINED { return short_phase<5>(x); });
  if (most < 0.47) return work([](Pack x) VLASKEW_INLINED { return short_phase<7>(x); });
  if (most < 0.785) return work([](Pack x) VLASKEW_INLINED { return small_phase(x); });
  work([](Pack x) VLASKEW_INLINED { return phase(x); });
}

}  // namespace

/// The work along one axis on one span of points.
class PanelForce::Stage {
 public:
  Stage(const PanelForce& force, const Kick& kick, int axis, int terms, Index line, Index first, int span,
        double* scratch)
      : along_(force.axes_[axis]),
        bands_(row_of(force.modes_.bands, axis)),
        columns_(force.columns_[axis]),
        together_(force.together_[axis]),
        place_(kick.place),
        short_(short_push(columns_.modes)),
        terms_(terms),
        span_(span),
        pitch_(static_cast<Index>(force.state_.extent(2))),
        fetches_(axis == 0 && outgrows_caches(force.state_) && columns_.modes < 128),
        next_span_(first + span * pack_lanes < force.points_ ? span * pack_lanes
                                                             : static_cast<Index>(force.state_.stride(0)) - first),
        factors_(scratch),
        state_{&force.state_(line, 0, first), columns_.stride * pitch_, places_},
        spare_{scratch + (columns_.modes + 1) * 2 * span * pack_lanes, pack_lanes, compact_} {
    const double push = kick.duration * force.modes_.data(0).along[axis].push;
    for (int s = 0; s < span; ++s)
      turns_[s] = along_.pushed ? push * get<Pack>(kick.field, line, axis, first + s * pack_lanes) : Pack{};
  }

  static Index scratch_size(int modes, int span) {
    return Index{modes + 1} * (2 * span + larger(span, panel_width(modes))) * pack_lanes;
  }

  void run(Index column, Index end) {
    if (terms_ == 0 && (columns_.count > 1 || short_ != nullptr)) tabulate_factors();
    for (int i = 0; i < together_ * span_; ++i) compact_[i] = Index{i} * columns_.modes * pack_lanes;
    Index row = columns_.first_row(column);
    Index inner = column == 0 ? 0 : column % columns_.stride;
    while (column < end) {
      int count = 0;
      for (const Index stop = smaller(end, column + together_); column < stop; ++column, ++row) {
        for (int s = 0; s < span_; ++s) places_[count++] = row * pitch_ + s * pack_lanes;
        if (++inner < columns_.stride) continue;
        inner = 0;
        row += columns_.stride * (columns_.modes - 1);
      }
      count_ = count;
      ahead_ = (column < end ? row * pitch_ : next_span_) - places_[0];
      terms_ > 0 ? push_weakly() : short_ != nullptr ? push_short() : push();
    }
  }

 private:
  void push() const {
    place_ == Kick::first ? change(&Changes::to_force, spare_, state_) : exchange<false>(spare_, state_);
    turn();
    place_ == Kick::last ? change(&Changes::from_force, state_, spare_) : exchange<true>(state_, spare_);
  }

  void push_short() const {
    if (place_ == Kick::first) change(&Changes::to_force, spare_, state_);
    const RegisterPanel& from = place_ == Kick::first ? spare_ : state_;
    const RegisterPanel& to = place_ == Kick::last ? spare_ : state_;
    if (!fetches_) short_(along_, place_, to, from, factors_, span_, count_);
    for (int i = 0; fetches_ && i < count_; ++i) {
      fetch(i, 1, place_ == Kick::first ? 2 : 0, place_ == Kick::between ? 4 : 2);
      short_(along_, place_, to.from_register(i), from.from_register(i), factors(i % span_).re, 1, 1);
    }
    if (place_ == Kick::last) change(&Changes::from_force, state_, spare_);
  }

  /// The eigenvectors of the force differ from those of the velocity only by the signs of i^n. With those signs on
  /// the series' result, or on its input, the matrices of the one serve for the other.
  void push_weakly() const {
    if (place_ == Kick::last) change(&Changes::from_force, spare_, state_);
    place_ == Kick::last ? sum_series(state_, spare_, -1, 1) : sum_series(spare_, state_, 1, -1);
    if (place_ == Kick::first) change(&Changes::to_force, state_, spare_);
  }

  /// Prefetches some quarters of the next panel's rows, for some of its registers.
  void fetch(int first, int count, int first_quarter, int quarters) const {
    for (int row = 0; row < columns_.modes; ++row) {
      for (int i = first; ((row - first_quarter) & 3) < quarters && i < first + count; ++i)
        prefetch_far(state_.data + row * state_.row_stride + places_[i] + ahead_);
    }
  }

  /// Calls `work(changes, to, from, count)` for each parity. Each of a panel's four such turns fetches a quarter of
  /// the next one, two registers at a time.
  template <class Work>
  void each_part(const RegisterPanel& to, const RegisterPanel& from, const Work& work) const {
    const int together = fetches_ ? 2 : count_;
    for (int parity = 0; parity < 2; ++parity) {
      for (int first = 0; first < count_; first += together) {
        const int count = smaller(together, count_ - first);
        if (fetches_) fetch(first, count, parity + (to.data == spare_.data ? 0 : 2), 1);
        work(along_.changes[parity], to.alternate(parity).from_register(first),
             from.alternate(parity).from_register(first), count);
      }
    }
  }

  void change(BandedMatrix Changes::*which, const RegisterPanel& to, const RegisterPanel& from) const {
    each_part(to, from, [&](const Changes& own, const RegisterPanel& out, const RegisterPanel& in, int count) {
      multiply(own.*which, out, in, count);
    });
  }

  template <bool back>
  void exchange(const RegisterPanel& to, const RegisterPanel& from) const {
    each_part(to, from, [&](const Changes& own, const RegisterPanel& out, const RegisterPanel& in, int count) {
      shear<back>(own.outer, own.inner, out, in, count);
    });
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

  [[nodiscard]] ComplexTile factors(int s) const {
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
      return [tile = ComplexTile{first, first + pack_lanes, 2 * pack_lanes}](int node, const Complex<Pack>& factor)
                 VLASKEW_INLINED {
                   const Complex<Pack> value = tile.get<Pack>(node, 0);
                   tile.put(node, 0, factor * Complex<Pack>{in_register(value.re), in_register(value.im)});
                 };
    };
    for (int s = 0; s < span; ++s) {
      if (columns_.count == 1) each_factor(s, rotation(s));
      const ComplexTile table = factors(s);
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
  void sum_series(const RegisterPanel& to, const RegisterPanel& from, double before, double after) const {
    const int modes = columns_.modes;
    const List<const Band> bands = bands_;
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
          const double s_above = bands(n).near[1];
          store(sum + n * stride, load<Pack>(start + n * stride) + factor * (from_below - s_above * above));
          from_below = s_above * here;
          here = above;
        }
      }
      for (int n = 0; n < modes; ++n) to.put(n, i, ((n & 2) != 0 ? after : 1) * load<Pack>(sum + n * stride));
    }
  }

  const ForceAxis& along_;
  List<const Band> bands_;
  Columns columns_;
  int together_;
  Kick::Place place_;
  ShortPush short_;
  int terms_;  ///< of the series; zero without it
  int span_;
  int count_ = 0;  ///< the registers in a row of the panel
  Index pitch_;
  bool fetches_;  ///< the later axes find the span in a cache, and long columns give the hardware time enough
  Index next_span_, ahead_ = 0;  ///< the distances to the next span, and to the next panel along x
  double* factors_;              ///< for each node and register of the span; or the series' work
  Index places_[most_registers], compact_[most_registers];
  RegisterPanel state_, spare_;
  Pack turns_[most_registers];
};

PanelForce::PanelForce(Device& device, const Rows& state, Index points, const Modes& modes,
                       const std::array<ForceAxis, 3>& axes)
    : device_(&device), state_(state), points_(points), modes_(modes), axes_(axes) {
  const Index packs = divide_up(points, pack_lanes);
  const auto lines = static_cast<Index>(state.extent(0));
  const Index threads = device.execution().threads;
  // With more axes the span's values should stay in the second-level cache from one to the next.
  const Index widest = smaller<Index>(modes.dimensions == 1 ? panel_width(modes.count[0]) : 32 / pack_lanes,
                                      divide_up(packs * lines, threads));
  const Index even_share = divide_up(packs, divide_up(packs, widest));
  span_ = static_cast<int>(even_share < widest ? smaller(packs, round_up(even_share, 2)) : widest);
  const Index spans = divide_up(packs, span_);
  tasks_ = {lines, spans, modes.dimensions == 1 ? 1 : larger<Index>(threads / (lines * spans), 1)};
  for (int a = 0; a < modes.dimensions; ++a) {
    columns_[a] = modes.columns(a);
    together_[a] = smaller(columns_[a].count, larger(panel_width(modes.count[a]) / span_, 1));
    device.reserve_scratch(Stage::scratch_size(modes.count[a], span_));
  }
}

int PanelForce::terms_for(const Kick& kick, int axis) const {
  if (kick.place == Kick::between) return 0;
  Pack strongest{};
  for (Index l = 0; l < tasks_.outer && axes_[axis].pushed; ++l) {
    for (Index j = 0; j < points_; j += pack_lanes)
      strongest = larger(magnitude(get<Pack>(kick.field, l, axis, j)), strongest);
  }
  const double turn = magnitude(kick.duration * modes_.data(0).along[axis].push) * lane_maximum(strongest);
  // More terms would cost more than the product and the sines that they save.
  return series_terms(turn * axes_[axis].largest_node, 1 + modes_.count[axis] / 12);
}

void PanelForce::apply(const Kick& kick) const {
  int terms[3] = {};
  for (int a = 0; a < modes_.dimensions; ++a) terms[a] = terms_for(kick, a);
  const Index packs = divide_up(points_, pack_lanes);
  const Index work = static_cast<Index>(state_.size()) * divide_up(modes_.count[0], 8);
  // Threads that share the columns of a span must wait for each other between the axes.
  const int at_once = tasks_.inner == 1 ? modes_.dimensions : 1;
  for (int first_axis = 0; first_axis < modes_.dimensions; first_axis += at_once) {
    device_->threads().spread<Accelerate>(tasks_.size(), work, [&](Index begin, Index end, int thread) {
      walk(tasks_, begin, end, [&](Index line, Index span, Index first_part, Index end_part) {
        const Index pack = span * span_;
        for (int a = first_axis; a < first_axis + at_once; ++a) {
          if (!axes_[a].pushed && kick.place == Kick::between) continue;
          const auto column = [&](Index part) {
            return tasks_.inner == 1 ? columns_[a].count * part : columns_[a].count * part / tasks_.inner;
          };
          Stage(*this, kick, a, terms[a], line, pack * pack_lanes,
                static_cast<int>(smaller<Index>(span_, packs - pack)), device_->threads().scratch(thread))
              .run(column(first_part), column(end_part));
        }
      });
    });
  }
}

TunedForce make_force(Device& device, const Rows& state, Index points, const Modes& modes,
                      const std::array<ForceAxis, 3>& axes) {
  return [force = PanelForce(device, state, points, modes, axes)](const Kick& kick) { force.apply(kick); };
}

}  // namespace vlaskew::cpu
