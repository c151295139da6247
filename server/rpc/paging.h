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
  // Whether the item with this key fits after `count` others. If not, the next page starts at it.
  template <class Response>
  bool has_room(size_t count, std::string_view key, Response& response) const {
    if (count >= size_) response.set_next_page_token(token_for(key));
    return count < size_;
  }

 private:
  std::string list_;
  size_t size_;
  std::string key_;
};

}  // namespace vitals
