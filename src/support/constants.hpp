#pragma once

namespace vlaskew {

inline constexpr long double precise_pi = 3.141592653589793238462643383279502884L;
inline constexpr double pi = static_cast<double>(precise_pi);

}  // namespace vlaskew
