#include "sensors/formats/channels/channel_choice.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/header_text.h"
#include "sensors/formats/table/cells.h"

namespace vitals::channels {
namespace {

using Option = RecordingOptions::Option;
using Indices = std::vector<size_t>;
using Words = std::vector<std::string>;

// A word that ends in '*' stands for all that begin so.
bool is_labelled(const Channel& channel, const Words& wanted) {
  Words own = table::words_of(channel.label);
  own.push_back(table::letters_and_digits(channel.label));
  return std::ranges::any_of(wanted, [&](std::string_view word) {
    return std::ranges::any_of(own, [&](std::string_view found) {
      return word.ends_with('*') ? found.starts_with(word.substr(0, word.size() - 1))
                                 : found == word;
    });
  });
}

bool is_saturation(const Channel& channel) {
  const std::string label = table::letters_and_digits(channel.label);
  const bool is_named = label.find("spo2") != label.npos || label.find("sao2") != label.npos ||
                        is_labelled(channel, {"saturation", "sat", "osat", "o2sat", "sp02"});
  return is_named && !is_labelled(channel, {"stat", "status", "quality", "pleth*", "ppg", "wave*",
                                            "pulse", "pr", "hr"});
}

// Such a channel is taken only if it is asked for, whatever else its label says.
bool measures_something_else(const Channel& channel) {
  return is_saturation(channel) ||
         is_labelled(channel, {"ecg*",  "ekg*",    "eeg*",  "emg*", "eog*",   "acc*", "temp*",
                               "flow*", "airflow", "nasal", "oro*", "therm*", "rate", "snor*",
                               "pos*",  "ii",      "iii",   "mlii", "abp",    "respn"});
}

class Chooser {
 public:
  Chooser(const Description& file, const RecordingOptions& options)
      : file_(file), options_(options) {}

  Indices named() const {
    if (options_.column.empty()) return {};
    // A label may itself have a comma.
    if (const Indices whole = matching(options_.column, false); whole.size() == 1) return whole;
    Indices found;
    for (std::string_view rest = options_.column; !rest.empty();) {
      const std::string_view name = unpadded(take_until(rest, ","));
      const Indices matches = matching(name, true);
      if (matches.size() != 1) {
        fail(Option::column,
             fmt::format("{} channel is called '{}'", matches.empty() ? "no" : "more than one",
                         printable(name)));
      }
      found.push_back(matches.front());
    }
    return found;
  }

  // The signals whose channels are all among `offered`, by their labels. A channel that two labels
  // fit is in the selection twice.
  std::vector<Choice> labelled(const Indices& offered) const {
    std::vector<Choice> choices;
    for (const table::Signal& signal : table::known_signals()) {
      if (options_.kind && options_.kind != signal.kind) continue;
      if (!choices.empty() && choices.back().signal->kind == signal.kind) continue;
      Choice choice{&signal};
      const bool is_whole = std::ranges::all_of(signal.channels, [&](const auto& wanted) {
        const Indices found = best_labelled(offered, signal.kind, wanted.words);
        std::ranges::copy(found, std::back_inserter(choice.selection.channels));
        return !found.empty();
      });
      if (is_whole) choices.push_back(std::move(choice));
    }
    return choices;
  }

  Indices candidates() const {
    return where([](const Channel& channel) { return !measures_something_else(channel); });
  }

  Choice choose() const {
    const Indices asked = named();
    const Indices offered = asked.empty() ? candidates() : asked;
    const std::vector<Choice> choices = labelled(offered);
    if (!options_.kind && choices.size() != 1) {
      fail(Option::kind, choices.empty() ? "no label says what kind of signal to read"
                                         : "it holds more than one kind of signal");
    }
    if (asked.empty() && !choices.empty()) {
      const Choice& choice = choices.front();
      if (choice.selection.channels.size() == choice.signal->channels.size()) return choice;
      fail(Option::column, "more than one channel could be the signal");
    }
    return unlabelled(options_.kind ? *options_.kind : choices.front().signal->kind, offered);
  }

  void add_extras(Choice& choice) const {
    const double rate_hz = file_.channels[choice.selection.channels.front()].rate_hz;
    for (const size_t index : choice.selection.channels) {
      if (file_.channels[index].rate_hz == rate_hz) continue;
      fail(Option::column, "the chosen channels differ in their rates");
    }
    for (const std::string_view extra : choice.signal->extras) {
      const Indices found = where([&](const Channel& channel) {
        return channel.label == extra && channel.rate_hz == rate_hz;
      });
      if (!found.empty()) choice.selection.extras.emplace_back(extra, found.front());
    }
  }

 private:
  template <class Test>
  Indices where(Test test) const {
    Indices found;
    for (size_t index = 0; index < file_.channels.size(); ++index) {
      if (test(file_.channels[index])) found.push_back(index);
    }
    return found;
  }

  Indices matching(std::string_view name, bool loosely) const {
    Indices found = where([&](const Channel& channel) {
      return table::lower_case(channel.label) == table::lower_case(name);
    });
    if (!found.empty() || !loosely) return found;
    if (const auto number = number_in<size_t>(name)) {
      return *number >= 1 && *number <= file_.channels.size() ? Indices{*number - 1} : Indices{};
    }
    const std::string bare = table::letters_and_digits(name);
    if (bare.empty()) return {};
    found = where(
        [&](const Channel& channel) { return table::letters_and_digits(channel.label) == bare; });
    if (!found.empty()) return found;
    return where([&](const Channel& channel) { return is_labelled(channel, {bare}); });
  }

  // A sleep study has a belt on the chest and one on the belly, and the former is the chest.
  Indices best_labelled(const Indices& offered, SensorKind kind, const Words& usual) const {
    static const std::map<SensorKind, std::vector<Words>> further{
        {SensorKind::chest,
         {{"thor*", "tho", "thx", "ribcage", "respc"},
          {"resp", "respiration", "respiratory", "effort", "belt", "rip", "breath*", "abd*"}}},
        {SensorKind::ppg, {{"pleth*", "photopleth*"}}}};
    std::vector<Words> ranks{usual};
    if (further.contains(kind)) std::ranges::copy(further.at(kind), std::back_inserter(ranks));
    Indices found;
    for (const Words& words : ranks) {
      std::ranges::copy_if(offered, std::back_inserter(found),
                           [&](size_t index) { return is_labelled(file_.channels[index], words); });
      if (!found.empty()) break;
    }
    return found;
  }

  // The channels that were asked for, or the only ones that there are, unless their labels object.
  Choice unlabelled(SensorKind kind, const Indices& offered) const {
    const auto& signals = table::known_signals();
    if (std::ranges::count(signals, kind, &table::Signal::kind) == 0) {
      fail(Option::kind, fmt::format("{} cannot be read as {}", file_.format, to_string(kind)));
    }
    const RecordingOptions any_kind;
    const bool is_free =
        !options_.column.empty() || Chooser(file_, any_kind).labelled(offered).empty();
    for (const table::Signal& signal : signals) {
      if (is_free && signal.kind == kind && signal.channels.size() == offered.size()) {
        return {&signal, {.channels = offered}};
      }
    }
    fail(Option::column,
         options_.column.empty()
             ? fmt::format("no label says which channel is the {} signal", to_string(kind))
             : fmt::format("a {} signal does not have {} channels", to_string(kind),
                           offered.size()));
  }

  [[noreturn]] void fail(Option option, std::string_view cause) const {
    constexpr size_t most = 100;
    std::vector<std::string> items;
    for (const Channel& channel : file_.channels) {
      items.push_back(fmt::format("{} '{}' ({:g} Hz)", items.size() + 1, printable(channel.label),
                                  channel.rate_hz));
      if (items.size() < most) continue;
      items.emplace_back("...");
      break;
    }
    const std::string kinds =
        option == Option::kind
            ? options_.name_of(option) + " as chest, ppg, doppler or camera, and if need be "
            : "";
    throw options_.error(
        option, about(file_.path, fmt::format("{}; give {}{} as a label or number from channels {}",
                                              cause, kinds, options_.name_of(Option::column),
                                              fmt::join(items, ", "))));
  }

  const Description& file_;
  const RecordingOptions& options_;
};

}  // namespace

Choice choose_channels(const Description& file, const RecordingOptions& options) {
  const Chooser chooser(file, options);
  Choice choice = chooser.choose();
  chooser.add_extras(choice);
  return choice;
}

std::optional<size_t> find_saturation(const Description& file) {
  const auto found = std::ranges::find_if(file.channels, is_saturation);
  if (found == file.channels.end()) return std::nullopt;
  return static_cast<size_t>(found - file.channels.begin());
}

std::optional<size_t> saturation_alone(const Description& file, const RecordingOptions& options) {
  if (options.kind) return std::nullopt;
  const Chooser chooser(file, options);
  if (const Indices asked = chooser.named(); !asked.empty()) {
    return is_saturation(file.channels[asked.front()]) ? std::optional(asked.front())
                                                       : std::nullopt;
  }
  return chooser.labelled(chooser.candidates()).size() == 1 ? std::nullopt : find_saturation(file);
}

std::string label_of(const Description& file, size_t channel) {
  return fmt::format("channel {} ('{}')", channel + 1, printable(file.channels[channel].label));
}

}  // namespace vitals::channels
