// The function `random` of expressions.
#pragma once

namespace vlaskew::input {

/// A smooth random function of `s`, of mean 0 and variance 1, which the seed fixes. Its correlation over a distance
/// d is exp(-pi d^2 / 4), whose integral is 1. It is NaN where `s` is too large to resolve that.
double smooth_noise(double s, double seed);

}  // namespace vlaskew::input
