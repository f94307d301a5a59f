// Building the sparse forms of kernels/grid/moments.hpp, on the host, as products of one factor for each axis.
#pragma once

#include <array>
#include <vector>

#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// A vector over the modes of one axis, or a symmetric matrix with both of its halves.
using Factor = std::vector<Term>;
using Factors = std::array<Factor, 3>;
using Powers = std::array<int, 3>;

/// The integral of xi^power f, exactly, for a power up to 3.
Factor moment_factor(bool quadratic, int modes, int power);
/// The same for each axis; an absent one gives 1.
Factors moment_factors(bool quadratic, const Modes& modes, const Powers& powers);

/// The powers of xi in each moment, in their order.
std::vector<Powers> moment_powers(int dimensions);

class FormList {
 public:
  FormList(bool quadratic, const Modes& modes) : quadratic_(quadratic), modes_(modes) {}

  /// It leaves out the modes that are not kept, and those below the least degree.
  void add(Factors factors, int least_degree = 0);
  [[nodiscard]] Forms build(Device& device, const char* label) const;

 private:
  struct Form {
    Factors factors;
    int least_degree;
  };

  template <class Work>
  void each_term(const Form& form, const Work& work) const;

  bool quadratic_;
  Modes modes_;
  std::vector<Form> forms_;
  std::vector<int> starts_{0};
};

}  // namespace vlaskew
