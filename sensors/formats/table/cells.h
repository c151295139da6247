#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sensors/formats/recording/recording.h"

namespace vitals::table {

using Cells = std::vector<std::string_view>;

// The cells of `line`, without outer spaces, or quotes of either kind. A separator of ' ' means any
// run of blanks. A leading "[...]", as terminal programs stamp their lines, is a cell whatever
// follows it.
void split(std::string_view line, char separator, Cells& cells);

// What a spreadsheet saves for a formula that failed, such as "#DIV/0!" or "#NAME?".
bool is_formula_error(std::string_view cell);

// Nothing but separators and quotes.
bool is_empty_row(std::string_view line);

// A comment, or the fence around a pasted block.
bool is_remark(std::string_view line);

// Finite numbers only. Digits may be grouped in thousands, by the other mark or by spaces.
std::optional<double> parse_number(std::string_view cell, DecimalMark mark);

// Empty, or a usual word for that, such as NaN or n/a.
bool is_missing(std::string_view cell);

// A date and time, or a time of day. PhysioNet's "[23:59:00.000 31/12/2000]" is one too.
struct Stamp {
  long double time_s = 0;
  // Without a year-first date, whose order is beyond doubt, the time starts again after this long.
  double cycle_s = 0;
};

std::optional<Stamp> parse_stamp(std::string_view cell);

std::string lower_case(std::string_view text);

// "SpO₂ (%)" gives "spo2", and "Heart rate [bpm]" gives "heartratebpm".
std::string letters_and_digits(std::string_view name);

// The runs of letters in a name, in lower case: "timeMs" and "Time (ms)" give "time" and "ms".
std::vector<std::string> words_of(std::string_view name);

}  // namespace vitals::table
