// Opening an output file, with one clear line for whatever is wrong with it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5/hdf5.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/ranks.hpp"

namespace vlaskew::output {

/// The file's own bytes are at fault. A file that is in use, not readable or of a newer format is not damaged.
class DamagedFile : public InputError {
 public:
  explicit DamagedFile(const std::string& message) : InputError(Notice{Notice::Kind::file_damaged, {}, message}) {}
};

/// Calls `action` on the open file. Unless the machine fails, an error is an `InputError` that starts with the
/// path.
void read_file(const std::string& path, const std::function<void(const h5::File&)>& action);

/// This rank's part of a snapshot, or of the last. It does not communicate.
Snapshot read_own_snapshot(const std::string& path, std::optional<std::int64_t> index, Ranks* ranks);

/// Reads only the status, which is far quicker than `read_summary`.
Status read_status(const std::string& path);

}  // namespace vlaskew::output
