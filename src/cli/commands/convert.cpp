#include <fmt/core.h>

#include "cli/commands.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::cli {

Exit convert_command(const Arguments& arguments) {
  ConvertOptions options = {arguments.modes, std::nullopt, arguments.force};
  // The most that the default can give.
  constexpr int max_modes = 2 * limits::max_modes - 1;
  if (options.modes && (*options.modes < limits::min_modes || *options.modes > max_modes)) {
    throw InputError("--modes", fmt::format("must be from {} to {}", limits::min_modes, max_modes));
  }
  if (arguments.scale) {
    try {
      options.scale = evaluate_number(*arguments.scale);
    } catch (const InputError& error) {
      throw InputError("--scale", error.what());
    }
    if (*options.scale <= 0) throw InputError("--scale", "must be positive");
  }
  const std::string output = arguments.output.value_or("");
  if (const double lost = convert_file_to_sw(arguments.input, output, options); lost > 1e-6) {
    fmt::print(stderr,
               "warning: this basis loses up to {:.2g} of f, in the L2 norm; without --modes and --scale nothing "
               "is lost\n",
               lost);
  }
  fmt::print("{}: {} snapshots as SW coefficients{}\n", output, read_summary(output).snapshots,
             options.modes || options.scale ? ", projected on the basis given" : "");
  return Exit::done;
}

}  // namespace vlaskew::cli
