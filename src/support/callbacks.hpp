// `Callbacks` has two members for warnings, one for the text and one for the whole notice. These serve both.
#pragma once

#include "vlaskew/run.hpp"

namespace vlaskew {

inline void warn(const Callbacks& callbacks, const Notice& notice) {
  if (callbacks.notice) callbacks.notice(notice.text);
  if (callbacks.warning) callbacks.warning(notice);
}

/// Whether `warn` would call anything. A warning that is costly to find can be skipped if not.
inline bool wants_warnings(const Callbacks& callbacks) { return callbacks.notice || callbacks.warning; }

inline Callbacks without_warnings(Callbacks callbacks) {
  callbacks.notice = {};
  callbacks.warning = {};
  return callbacks;
}

}  // namespace vlaskew
