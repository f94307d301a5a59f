// What kernels/vlasov/ calls in the vector shape. vlasov.hpp there describes the functions of the same names.
#pragma once

#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew::cpu {

/// The doubles of scratch that each thread needs.
Index scratch_for_vlasov(const Modes& modes, const Mesh& mesh);

void apply(const Threads& threads, const Vlasov& vlasov);
void apply_with_halos(const Threads& threads, const Vlasov& vlasov, const Halos& halos, Lines lines);

}  // namespace vlaskew::cpu
