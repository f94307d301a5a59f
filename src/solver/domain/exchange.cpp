#include "solver/domain/exchange.hpp"

namespace vlaskew {
namespace {

struct CopyRegion {
  static constexpr const char* label = "vlaskew::Exchange::copy";
  RegionCopy regions;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index row, Index j) const {
    const RegionCopy::Loop& last = regions.loops[regions.depth - 1];
    Index to = j * last.to, from = j * last.from;
    for (int i = regions.depth - 2; i >= 0; --i) {
      const RegionCopy::Loop& loop = regions.loops[i];
      const Index turn = row % loop.count;
      row /= loop.count;
      to += turn * loop.to;
      from += turn * loop.from;
    }
    regions.to[to] = regions.from[from];
  }
};

}  // namespace

void copy(Device& device, const RegionCopy& regions) {
  Index rows = 1;
  for (int i = 0; i + 1 < regions.depth; ++i) rows *= regions.loops[i].count;
  const Box box{1, rows, regions.loops[regions.depth - 1].count};
  if (box.size() == 0) return;
#if VLASKEW_CPU_TUNING
  if (device.direct()) {
    return device.threads().spread<CopyRegion>(regions.loops[0].count, box.size(),
                                               [&](Index begin, Index end, int) { regions.run(begin, end); });
  }
#endif
  device.launch_each(box, CopyRegion{regions});
}

bool Exchange::travels(const Piece& piece) const {
  return piece.peer != device_.ranks()->rank() && piece.region.size() > 0;
}

void Exchange::reserve(Mail& mail, const Pieces& pieces) const {
  Index packed = 0, all = 0;
  for (const Piece& piece : pieces) {
    if (!travels(piece)) continue;
    all += piece.region.size();
    if (!piece.region.is_contiguous()) packed += piece.region.size();
  }
  mail.packed_size = larger(mail.packed_size, packed);
  mail.staged_size = larger(mail.staged_size, all);
}

void Exchange::reserve(const Pieces& sent, const Pieces& received) {
  reserve(outgoing_, sent);
  reserve(incoming_, received);
}

void Exchange::allocate() {
  for (int a = 0; a < areas; ++a) areas_[a] = device_.allocate<Vector>("vlaskew::Exchange::area", area_sizes_[a]);
  for (Mail* mail : {&outgoing_, &incoming_}) {
    mail->packed = device_.allocate<Vector>("vlaskew::Exchange::packed", mail->packed_size);
    if (device_.dry() || !stages()) continue;
    const auto lock = lock_allocations();
    mail->staged = decltype(mail->staged)(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("vlaskew::Exchange::staged")),
        mail->staged_size);
    if (!copier_) copier_.emplace();
  }
}

template <class Packing>
void Exchange::address(Mail& mail, double* array, const Pieces& pieces, const Packing& pack) {
  mail.on_device.clear();
  mail.on_host.clear();
  Index packed = 0, staged = 0;
  for (const Piece& piece : pieces) {
    if (!travels(piece)) continue;
    const Index size = piece.region.size();
    double* place = array + piece.region.offset;
    if (!piece.region.is_contiguous()) {
      place = mail.packed.data() + std::exchange(packed, packed + size);
      pack(piece.region, place);
    }
    mail.on_device.push_back({piece.peer, place, static_cast<std::size_t>(size)});
    if (stages()) place = mail.staged.data() + std::exchange(staged, staged + size);
    mail.on_host.push_back({piece.peer, place, static_cast<std::size_t>(size)});
  }
}

void Exchange::start(const double* from, const Pieces& sent, double* to, const Pieces& received) {
  address(outgoing_, const_cast<double*>(from), sent, [&](const Region& region, double* place) {
    copy(device_, {place, Region::dense(region.counts()), from, region});
  });
  unpacking_.clear();
  address(incoming_, to, received, [&](const Region& region, const double* place) {
    unpacking_.emplace_back(to, region, place, Region::dense(region.counts()));
  });
  device_.wait();
  for (std::size_t i = 0; stages() && i < outgoing_.on_device.size(); ++i) {
    const Ranks::Message& message = outgoing_.on_device[i];
    copier_->copy_out(outgoing_.on_host[i].values, message.values, sizeof(double) * message.count);
  }
  if (!stages()) device_.ranks()->post(outgoing_.on_host, incoming_.on_host);

  const auto stays = [&](const Piece& piece) { return piece.peer == device_.ranks()->rank(); };
  auto target = received.begin();
  for (const Piece& piece : sent) {
    if (!stays(piece)) continue;
    target = std::find_if(target, received.end(), stays);
    copy(device_, {to, target++->region, from, piece.region});
  }
}

void Exchange::finish() {
  const auto region = device_.region("vlaskew::exchange");
  // The caller has launched its kernels by now, so the device works while the host sees to the messages.
  if (stages()) {
    copier_->wait();
    device_.ranks()->post(outgoing_.on_host, incoming_.on_host);
  }
  device_.ranks()->wait();
  for (std::size_t i = 0; stages() && i < incoming_.on_device.size(); ++i) {
    const Ranks::Message& message = incoming_.on_device[i];
    copier_->copy_in(message.values, incoming_.on_host[i].values, sizeof(double) * message.count);
  }
  if (stages()) copier_->wait();
  for (const RegionCopy& regions : unpacking_) copy(device_, regions);
}

}  // namespace vlaskew
