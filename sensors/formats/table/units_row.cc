#include "sensors/formats/table/units_row.h"

#include <algorithm>
#include <set>

#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/signals.h"

namespace vitals::table {
namespace {

// As words_of() gives them, which cuts "mV" into "m" and "v".
const std::set<std::string>& electrical_units() {
  static const std::set<std::string> units{
      "v",   "mv",    "uv",     "volt", "volts", "millivolts", "microvolts", "ohm",  "ohms",  "adc",
      "adu", "count", "counts", "lsb",  "nu",    "au",         "arb",        "unit", "units", "pm"};
  return units;
}

bool is_unit_word(const std::string& word) {
  static const std::set<std::string> others{
      "s",    "sec",    "secs", "seconds", "ms",  "msec", "milliseconds", "us",      "ns",
      "min",  "h",      "hh",   "ss",      "mmm", "dd",   "yyyy",         "m",       "cm",
      "mm",   "um",     "a",    "u",       "n",   "bpm",  "percent",      "hz",      "hg",
      "mmhg", "deg",    "c",    "nd",      "l",   "raw",  "arbitrary",    "samples", "none",
      "pa",   "minutes"};
  return electrical_units().contains(word) || others.contains(word);
}

bool names_time_or_signal(const std::string& cell) {
  const std::set<std::string> times{"t", "time", "timestamp", "datetime", "elapsed"};
  const auto is_signal = [](const std::string& word) {
    return std::ranges::any_of(known_signals(), [&](const Signal& signal) {
      return std::ranges::any_of(signal.channels, [&](const Signal::Channel& channel) {
        return std::ranges::count(channel.words, word) > 0;
      });
    });
  };
  return letters_and_digits(cell).starts_with("spo2") ||
         std::ranges::any_of(words_of(cell), [&](const std::string& word) {
           return times.contains(word) || (word != "g" && is_signal(word));  // g is a unit too
         });
}

}  // namespace

bool are_units(const std::vector<std::string>& cells) {
  return std::ranges::all_of(cells, [](const std::string& cell) {
    return cell.starts_with('(') || cell.starts_with('[') ||
           std::ranges::all_of(words_of(cell), is_unit_word);
  });
}

bool has_names_above(const std::vector<std::string>& cells, const std::vector<std::string>& above) {
  // A title leaves cells empty, and a setting has a number.
  const auto is_name = [](const std::string& cell) { return !words_of(cell).empty(); };
  const bool has_unit =
      std::ranges::any_of(cells, [](const std::string& cell) { return are_units({cell}); });
  return has_unit && std::ranges::all_of(above, is_name) &&
         std::ranges::any_of(above, names_time_or_signal) &&
         std::ranges::none_of(cells, names_time_or_signal);
}

bool ends_in_electrical_unit(const std::string& name) {
  const auto words = words_of(name);
  if (words.empty()) return false;
  const bool is_dotted = words.size() > 1 && words.back() == "u" &&  // "a.u."
                         electrical_units().contains(words[words.size() - 2] + "u");
  return is_dotted || electrical_units().contains(words.back());
}

}  // namespace vitals::table
