#include "ranks/collective.hpp"

#include <algorithm>

#include "support/serialisation.hpp"

namespace vlaskew {

void reduce(Ranks* ranks, double* values, std::size_t count, std::size_t first_maximum) {
  if (ranks == nullptr) return;
  std::vector<double> all(count * ranks->size());
  ranks->gather(values, count * sizeof(double), all.data());
  std::copy_n(all.begin(), count, values);
  for (std::size_t first = count; first < all.size(); first += count) {
    for (std::size_t k = 0; k < count; ++k) {
      values[k] = k < first_maximum ? values[k] + all[first + k] : std::max(values[k], all[first + k]);
    }
  }
}

double sum_over(Ranks* ranks, double value) {
  reduce(ranks, &value, 1, 1);
  return value;
}

double largest_over(Ranks* ranks, double value) {
  reduce(ranks, &value, 1, 0);
  return value;
}

bool any_of_ranks(Ranks* ranks, bool value) { return largest_over(ranks, value ? 1 : 0) > 0; }

std::string first_text(Ranks* ranks, const std::string& text) {
  if (ranks == nullptr) return text;
  const std::vector<std::size_t> lengths = from_each(ranks, text.size());
  const auto found = std::find_if(lengths.begin(), lengths.end(), [](std::size_t length) { return length > 0; });
  if (found == lengths.end()) return {};
  const auto source = static_cast<int>(found - lengths.begin());
  std::vector<double> words(*found / sizeof(double) + 1);
  auto* const bytes = reinterpret_cast<char*>(words.data());
  std::vector<Ranks::Message> sent, received;
  if (ranks->rank() == source) {
    std::copy(text.begin(), text.end(), bytes);
    for (int peer = 0; peer < ranks->size(); ++peer) {
      if (peer != source) sent.push_back({peer, words.data(), words.size()});
    }
  } else {
    received.push_back({source, words.data(), words.size()});
  }
  ranks->post(sent, received);
  ranks->wait();
  return {bytes, *found};
}

void share_error(Ranks* ranks, const std::exception_ptr& error) {
  const std::string first = first_text(ranks, error ? serialise(error) : std::string());
  if (!first.empty()) std::rethrow_exception(deserialise_error(first));
}

}  // namespace vlaskew
