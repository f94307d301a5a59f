// No other file includes UDUNITS-2.
#include "config/unit_library.hpp"

#include <fmt/core.h>
#include <udunits2.h>

#include <clocale>
#include <cmath>
#include <memory>
#include <mutex>
#include <vector>

#include "support/si.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

using UnitHandle = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

/// UDUNITS-2 has global state, prints its errors, and reads numbers by the locale. While this object lives, it
/// holds a lock, silences the errors, and sets the C locale.
class UnitSession {
 public:
  UnitSession()
      : lock_(mutex()),
        handler_(ut_set_error_message_handler(ut_ignore)),
        plain_(newlocale(LC_ALL_MASK, "C", nullptr)),
        locale_(uselocale(plain_)) {}
  ~UnitSession() {
    uselocale(locale_);
    if (plain_ != nullptr) freelocale(plain_);
    ut_set_error_message_handler(handler_);
  }
  UnitSession(const UnitSession&) = delete;
  UnitSession& operator=(const UnitSession&) = delete;

  /// Null if the text is not a unit.
  [[nodiscard]] UnitHandle parse(const std::string& text) const {
    static ut_system* const system = load();
    // The library would take "um - 2" for a product.
    const bool subtracts = text.find(" -") != std::string::npos || text.find("- ") != std::string::npos;
    const bool is_safe =
        text.size() <= 64 && is_plain(text) && !subtracts && text.find_first_of("+@:") == text.npos;
    return {is_safe ? ut_parse(system, text.c_str(), UT_UTF8) : nullptr, ut_free};
  }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  static void define(ut_system* system, double size, const char* base, const std::vector<const char*>& symbols,
                     const std::vector<std::string>& names = {}) {
    const UnitHandle unit(ut_scale(size, UnitHandle(ut_parse(system, base, UT_ASCII), ut_free).get()), ut_free);
    for (const char* symbol : symbols) {
      ut_unmap_symbol_to_unit(system, symbol, UT_ASCII);
      ut_map_symbol_to_unit(symbol, UT_ASCII, unit.get());
    }
    for (const std::string& name : names) {
      for (const std::string& form : {name, name + "s"}) {
        ut_unmap_name_to_unit(system, form.c_str(), UT_ASCII);
        ut_map_name_to_unit(form.c_str(), UT_ASCII, unit.get());
      }
    }
  }

  static ut_system* load() {
    ut_system* system = ut_read_xml(nullptr);
    if (system == nullptr) {
      ut_status source{};
      throw InputError(fmt::format(
          "cannot read the database of units, {}; install UDUNITS-2's (Debian's libudunits2-data), or set "
          "UDUNITS2_XML_PATH to its udunits2.xml",
          printable(ut_get_path_xml(nullptr, &source))));
    }
    // The database's own values of the first three date from 1986, and are off in the seventh digit.
    define(system, si::charge, "J", {"eV"}, {"electronvolt", "electron_volt"});
    define(system, si::charge, "C", {"e"}, {"elementary_charge"});
    define(system, si::atomic_mass, "kg", {"u", "Da"},
           {"amu", "dalton", "atomic_mass_unit", "atomicmassunit", "unified_atomic_mass_unit"});
    define(system, si::electron_mass, "kg", {"m_e"});
    define(system, si::proton_mass, "kg", {"m_p"});
    define(system, si::light_speed, "m/s", {"c"});
    define(system, 1e-4, "T", {"G"});
    define(system, 1, "degree", {"deg"});
    return system;
  }

  std::lock_guard<std::mutex> lock_;
  ut_error_message_handler handler_;
  locale_t plain_, locale_;
};

}  // namespace

bool is_unit(const std::string& text) { return UnitSession().parse(text) != nullptr; }

std::optional<double> size_in(const std::string& unit, const std::string& other) {
  const UnitSession session;
  const UnitHandle from = session.parse(unit), to = session.parse(other);
  if (!from || !to || ut_are_convertible(from.get(), to.get()) == 0) return std::nullopt;
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(ut_get_converter(from.get(), to.get()),
                                                                         cv_free);
  if (!converter) return std::nullopt;
  // The library also converts a unit to its reciprocal, and to its logarithm.
  const double size = cv_convert_double(converter.get(), 1);
  const bool is_multiple = size > 0 && std::isfinite(size) && cv_convert_double(converter.get(), 2) == 2 * size;
  return is_multiple ? std::optional(size) : std::nullopt;
}

}  // namespace vlaskew::config
