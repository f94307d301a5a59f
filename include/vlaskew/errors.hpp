// The exceptions that the library throws. Library code never exits and never prints.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "vlaskew/notice.hpp"

namespace vlaskew {

/// Base of every error that vlaskew raises on purpose. `what()` is written for the user.
class Error : public std::runtime_error {
 public:
  explicit Error(Notice notice) : std::runtime_error(notice.text), notice_(std::move(notice)) {}
  explicit Error(const std::string& message) : Error(Notice{Notice::Kind::other, {}, message}) {}
  explicit Error(const char* message) : Error(std::string(message)) {}

  [[nodiscard]] const Notice& notice() const noexcept { return notice_; }
  [[nodiscard]] Notice::Kind kind() const noexcept { return notice_.kind; }

 private:
  Notice notice_;
};

/// Input that cannot be used. The command line exits with status 2.
class InputError : public Error {
 public:
  explicit InputError(Notice notice) : Error(std::move(notice)) {}
  explicit InputError(const std::string& message) : Error(Notice{Notice::Kind::invalid_input, {}, message}) {}
  /// The message becomes "key: cause".
  InputError(const std::string& key, const std::string& cause, Notice::Kind kind = Notice::Kind::invalid_input,
             std::string suggested = {})
      : Error(Notice{kind, key, key + ": " + cause, std::move(suggested)}) {}
  /// The same error at a place such as "case.toml:12".
  InputError(const std::string& place, const InputError& error) : Error(prefixed(place + ": ", error.notice())) {}

  /// The dotted configuration key at fault, such as "species.ions.mass"; empty if there is none.
  [[nodiscard]] const std::string& key() const noexcept { return notice().key; }
};

/// A run that cannot go on: no convergence, a NaN, a full disk. The command line exits with status 1.
class RunError : public Error {
 public:
  using Error::Error;
};

}  // namespace vlaskew
