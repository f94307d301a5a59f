// What kernels/algebra/ calls in the vector shape. Each does the work of the portable function of the same name.
#pragma once

#include "kernels/algebra/product.hpp"
#include "kernels/algebra/spectrum.hpp"
#include "kernels/algebra/vectors.hpp"

namespace vlaskew::cpu {

void combine(const Threads& threads, const Combination& kernel);
void accumulate(const Threads& threads, const Accumulation& kernel);
void dot_segments(const Threads& threads, const DotSegments& kernel, int count);

void multiply(const Threads& threads, const Product& product, const Repeat& repeat);
/// The same on the calling thread alone, for use within a tuned kernel.
void multiply_alone(const Product& product);

void transform_along_x(const Threads& threads, const AlongX& operands, bool backward);
/// The box is what lies outside the axis, what lies inside it, and the rows.
void transform_across_lines(const Threads& threads, const Box& box, const AcrossLines& operands);

}  // namespace vlaskew::cpu
