#include "sensors/formats/npy/array_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/header_text.h"

namespace vitals::npy {
namespace {

constexpr std::string_view damaged = "the NumPy header is damaged; save the array again";

// The header is a Python dictionary. This gives the text from the value of `key` on.
std::string_view text_after(std::string_view header, std::string_view key) {
  const size_t colon = header.find(':', header.find(key));
  return colon == header.npos ? "" : unpadded(header.substr(colon + 1));
}

double half_to_double(uint16_t bits) {
  const int exponent = bits >> 10 & 0x1F;
  const int fraction = bits & 0x3FF;
  if (exponent == 0x1F) return NAN;
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 0x400, exponent - 25);
  return (bits & 0x8000) != 0 ? -size : size;
}

}  // namespace

ArrayFile::ArrayFile(const std::filesystem::path& path) : file_(path) {
  constexpr size_t longest_header = 1'000'000;
  const Bytes start = file_.read(0, 12);
  const bool is_version_1 = start[6] == 1;
  const size_t length = is_version_1 ? load<uint16_t>(start, 8) : load<uint32_t>(start, 8);
  if (start[6] < 1 || start[6] > 3 || length > longest_header) throw file_.bad_data(damaged);
  data_offset_ = (is_version_1 ? 10 : 12) + length;
  const Bytes bytes = file_.read(data_offset_ - length, length);
  const std::string_view header = as_text(bytes);

  const std::string_view order = text_after(header, "fortran_order");
  is_by_column_ = order.starts_with("True");
  std::string_view type = text_after(header, "descr");
  std::string_view shape = text_after(header, "shape");
  if (type.starts_with('[')) {
    throw file_.bad_data(
        "the array has named fields; save the one that is the signal, as in "
        "numpy.save(path, array['name'])");
  }
  if ((!is_by_column_ && !order.starts_with("False")) || type.empty() || !shape.starts_with('(')) {
    throw file_.bad_data(damaged);
  }
  type.remove_prefix(1);
  shape.remove_prefix(1);
  type = take_until(type, "'\"");
  set_type(type);
  set_shape(take_until(shape, ")"));
  description_ = fmt::format("NumPy array of {} x {} '{}'", rows_, columns_, printable(type));
}

void ArrayFile::set_type(std::string_view type) {
  constexpr std::array<std::string_view, 14> known{"b1", "i1", "i2", "i4", "i8", "u1", "u2",
                                                   "u4", "u8", "f2", "f4", "f8", "c8", "c16"};
  is_big_endian_ = type.starts_with('>');
  const std::string_view name = type.substr(std::min(type.find_first_not_of("<>|="), type.size()));
  if (name.starts_with('O')) {
    throw file_.bad_data(
        "the array holds pickled Python objects, which could run code and are "
        "never read; save plain numbers, as in array.astype(float)");
  }
  if (std::ranges::count(known, name) == 0) {
    throw file_.bad_data(fmt::format(
        "the array's type '{}' is not read; save it as array.astype(float)", printable(type)));
  }
  kind_ = name.front();
  value_bytes_ = *number_in<size_t>(name.substr(1));
  number_bytes_ = is_complex() ? value_bytes_ / 2 : value_bytes_;
}

void ArrayFile::set_shape(std::string_view shape) {
  std::vector<uint64_t> axes;
  auto promised_bytes = static_cast<double>(value_bytes_);  // which cannot overflow
  for (std::string_view rest = shape; !unpadded(rest).empty();) {
    std::string_view axis = take_until(rest, ",");
    const auto length = number_in<uint64_t>(take_until(axis, "L"));  // as Python 2 wrote it
    if (!length) throw file_.bad_data(damaged);
    if (*length == 0) throw file_.bad_data("the array is empty");
    if (*length > 1) axes.push_back(*length);
    promised_bytes *= static_cast<double>(*length);
  }
  const auto held_bytes = static_cast<double>(file_.size() - data_offset_);
  if (promised_bytes != held_bytes) {
    throw file_.bad_data(
        fmt::format("the file is {}: its shape ({}) takes {:.15g} bytes, but it holds {:.15g}; "
                    "copy it again, or "
                    "save the array again",
                    promised_bytes > held_bytes ? "cut short" : "longer than it says",
                    printable(shape), promised_bytes, held_bytes));
  }
  if (axes.size() > 2) {
    throw file_.bad_data(fmt::format(
        "the array has {} axes; save it as samples by channels, or as frames by range bins",
        axes.size()));
  }
  axes.resize(2, 1);
  rows_ = axes[0];
  columns_ = axes[1];
}

void ArrayFile::transpose() {
  std::swap(rows_, columns_);
  is_by_column_ = !is_by_column_;
  description_ += ", with time along its second axis";
}

std::vector<double> ArrayFile::read(uint64_t first_row, size_t count) const {
  count = std::min<uint64_t>(count, rows_ - first_row);
  const size_t width = numbers_in_row();
  std::vector<double> numbers(count * width);
  if (!is_by_column_) {
    const Bytes bytes = file_.read(data_offset_ + first_row * columns_ * value_bytes_,
                                   numbers.size() * number_bytes_);
    for (size_t index = 0; index < numbers.size(); ++index)
      numbers[index] = number_at(bytes, index);
    return numbers;
  }
  const size_t parts = value_bytes_ / number_bytes_;
  for (uint64_t column = 0; column < columns_; ++column) {
    const Bytes bytes = file_.read(data_offset_ + (column * rows_ + first_row) * value_bytes_,
                                   count * value_bytes_);
    for (size_t index = 0; index < count * parts; ++index) {
      numbers[index / parts * width + column * parts + index % parts] = number_at(bytes, index);
    }
  }
  return numbers;
}

double ArrayFile::number_at(ByteView bytes, size_t index) const {
  std::array<uint8_t, 8> own{};
  std::ranges::copy(bytes.subspan(index * number_bytes_, number_bytes_), own.begin());
  if (is_big_endian_)
    std::ranges::reverse(std::span(own).first(std::min(number_bytes_, own.size())));
  if (kind_ == 'u' || kind_ == 'b') return static_cast<double>(load<uint64_t>(own, 0));
  if (kind_ == 'i') {
    const size_t unused_bits = 64 - 8 * number_bytes_;
    return static_cast<double>(static_cast<int64_t>(load<uint64_t>(own, 0) << unused_bits) >>
                               unused_bits);
  }
  if (number_bytes_ == 2) return half_to_double(load<uint16_t>(own, 0));
  return number_bytes_ == 4 ? load<float>(own, 0) : load<double>(own, 0);
}

}  // namespace vitals::npy
