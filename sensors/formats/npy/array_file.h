#pragma once

#include <string>
#include <vector>

#include "sensors/formats/recording/seekable_file.h"

// NumPy's .npy files.
namespace vitals::npy {

// An array of numbers with one axis or two. Axes of length 1 do not count.
class ArrayFile {
 public:
  // Throws Error, also unless the file is as long as its header says.
  explicit ArrayFile(const std::filesystem::path& path);

  uint64_t rows() const { return rows_; }
  uint64_t columns() const { return columns_; }
  bool is_complex() const { return kind_ == 'c'; }
  // A complex value is two of them: real, then imaginary.
  size_t numbers_in_row() const { return columns_ * (is_complex() ? 2 : 1); }
  // Such as "NumPy array of 600 x 2 '<f4'".
  const std::string& description() const { return description_; }

  // Exchanges rows and columns.
  void transpose();
  // The numbers in up to `count` rows, row by row.
  std::vector<double> read(uint64_t first_row, size_t count) const;

 private:
  void set_type(std::string_view type);
  void set_shape(std::string_view shape);
  double number_at(ByteView bytes, size_t index) const;

  SeekableFile file_;
  std::string description_;
  uint64_t data_offset_ = 0;
  char kind_ = 0;
  size_t value_bytes_ = 0;
  size_t number_bytes_ = 0;
  bool is_big_endian_ = false;
  bool is_by_column_ = false;
  uint64_t rows_ = 1;
  uint64_t columns_ = 1;
};

}  // namespace vitals::npy
