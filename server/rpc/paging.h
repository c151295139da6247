#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace vitals {

// A page of a list that is ordered by a key. A token holds a key rather than a position, so paging
// neither skips nor repeats while the list changes.
class Page {
 public:
  // Throws Error when the size is negative, or the token is not from this list.
  Page(std::string list, int32_t size, const std::string& token);

  size_t size() const { return size_; }
  // Empty on the first page.
  const std::string& key() const { return key_; }
  std::optional<int64_t> number_key() const;
  std::string token_for(std::string_view key) const;

 private:
  std::string list_;
  size_t size_;
  std::string key_;
};

}  // namespace vitals
