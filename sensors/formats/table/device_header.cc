#include "sensors/formats/table/device_header.h"

#include <algorithm>
#include <bit>
#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "sensors/formats/table/cells.h"

namespace vitals::table {
namespace {

using Json = nlohmann::ordered_json;

constexpr double fastest_stated_hz = 100'000;

// The cell that fills the whole line, once for each column. Empty if they differ.
std::string_view repeated_cell(const Line& line, const Shape& shape) {
  Cells cells;
  split(line.text, shape.separator, cells);
  std::erase(cells, "");
  const bool is_repeated =
      !cells.empty() && std::ranges::count(cells, cells.front()) == std::ssize(cells);
  return is_repeated ? cells.front() : "";
}

std::optional<long double> date_in(std::string_view cell, DecimalMark decimal) {
  const auto stamp = parse_stamp(cell);
  const long double time_s = stamp ? stamp->time_s : parse_number(cell, decimal).value_or(0);
  return time_s > 1e9 && time_s < 4e9 ? std::optional(time_s) : std::nullopt;  // 2001 to 2096
}

// The labels of the analogue channels are the last of a device's columns.
void add_device_columns(const Json& device, std::vector<std::string>& names) {
  const std::vector<std::string> belts{"resp", "respiration", "pzt", "rip"};
  const auto columns = device.value("column", std::vector<std::string>());
  const auto sensors = device.value("sensor", std::vector<std::string>());
  for (size_t index = 0; index < columns.size(); ++index) {
    if (index + sensors.size() < columns.size()) {
      names.push_back(columns[index]);
      continue;
    }
    const std::string& sensor = sensors[index + sensors.size() - columns.size()];
    const auto words = words_of(sensor);
    const bool is_belt = std::ranges::find_first_of(words, belts) != words.end();
    names.push_back(fmt::format("{} {} ({}ADC)", columns[index], sensor, is_belt ? "chest, " : ""));
  }
}

// It has 4 bits on a BITalino, and 16 or more on other devices.
double cycle_of_counter(const Column& counter) {
  if (std::ranges::is_sorted(counter.values)) return 65'536;
  const long double largest = std::clamp(std::ranges::max(counter.values), 1.0L, 1e9L);
  return static_cast<double>(std::bit_ceil(static_cast<uint64_t>(largest) + 1));
}

void read_devices(const Json& header, Shape& shape) {
  std::multimap<double, const Json*> devices;
  for (const Json& device : header) devices.emplace(device.value("position", 0.0), &device);
  std::vector<std::string> names;
  for (const auto& [position, device] : devices) add_device_columns(*device, names);

  const Json& first = *devices.begin()->second;
  shape.stated_rate_hz = first.at("sampling rate").get<double>();
  shape.stated_start =
      start_at(parse_date(first.value("date", ""), DateOrder::year_first), first.value("time", ""));
  for (size_t index = 0; index < std::min(names.size(), shape.columns.size()); ++index) {
    Column& column = shape.columns[index];
    column.name = names[index];
    if (index == 0 && column.name == "nSeq" && !column.values.empty()) {
      column.cycle = cycle_of_counter(column);
    } else if (first.contains("sensor") && !column.name.ends_with("ADC)")) {
      column.content = Column::Content::other;
    }
  }
}

}  // namespace

bool read_empatica_header(std::span<const Line> head, Shape& shape) {
  constexpr double pulse_rate_hz = 64;  // no other of its sensors has this rate
  // A start that is written as a date has not been taken for a row.
  for (size_t first = std::max<size_t>(shape.first_row, 1) - 1; first <= shape.first_row; ++first) {
    size_t second = first + 1;
    while (second < head.size() && is_empty_row(head[second].text)) ++second;
    if (second + 1 >= head.size()) break;
    const auto start_s = date_in(repeated_cell(head[first], shape), shape.decimal);
    const auto rate_hz = parse_number(repeated_cell(head[second], shape), shape.decimal);
    if (!start_s || !rate_hz || *rate_hz < 1 || *rate_hz > fastest_stated_hz ||
        date_in(repeated_cell(head[second + 1], shape), shape.decimal)) {
      continue;
    }
    shape.stated_start = {*start_s, true};
    shape.stated_rate_hz = rate_hz;
    shape.first_row = second + 1;
    if (rate_hz == pulse_rate_hz) shape.columns.front().name = "BVP";
    return true;
  }
  return false;
}

void read_opensignals_header(std::span<const Line> head, const InputFile& file, Shape& shape) {
  const auto above = head.first(shape.first_row);
  const auto line = std::ranges::find_if(above, [](const Line& candidate) {
    // An object for each device, which tells it from other programs' comments.
    return candidate.text.starts_with("# {") && std::ranges::count(candidate.text, '{') > 1 &&
           candidate.text.find("\"sampling rate\"") != std::string::npos;
  });
  if (line == above.end()) return;
  const auto damage = [&] {
    return file.bad_data(
        fmt::format("the OpenSignals header on line {} is damaged; save the file again, or remove "
                    "that line and give the rate",
                    line->number));
  };
  try {
    const Json header = Json::parse(line->text.substr(2, line->text.rfind('}') - 1));
    if (header.empty()) throw damage();
    read_devices(header, shape);
  } catch (const Json::exception&) {
    throw damage();
  }
  if (*shape.stated_rate_hz < 1 || *shape.stated_rate_hz > fastest_stated_hz) throw damage();
}

}  // namespace vitals::table
