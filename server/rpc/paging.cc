#include "server/rpc/paging.h"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr int32_t usual_size = 100;
constexpr int32_t largest_size = 1000;

Error bad_token() {
  return invalid_argument("the page token is not one that this list gave; start again without it",
                          "page_token");
}

template <class Number>
Number parse(std::string_view digits, int base) {
  Number number{};
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number, base);
  if (error != std::errc() || end != digits.end()) throw bad_token();
  return number;
}

}  // namespace

Page::Page(std::string list, int32_t size, const std::string& token)
    : list_(std::move(list) + ":"), size_(size == 0 ? usual_size : std::min(size, largest_size)) {
  if (size < 0) throw invalid_argument("the page size cannot be negative", "page_size");
  if (token.empty()) return;
  std::string text;
  for (size_t i = 0; i < token.size(); i += 2) {
    text += static_cast<char>(parse<uint8_t>(token.substr(i, 2), 16));
  }
  if (!text.starts_with(list_)) throw bad_token();
  key_ = text.substr(list_.size());
}

std::optional<int64_t> Page::number_key() const {
  if (key_.empty()) return std::nullopt;
  return parse<int64_t>(key_, 10);
}

std::string Page::token_for(std::string_view key) const {
  std::string token;
  for (const unsigned char byte : list_ + std::string(key)) token += fmt::format("{:02x}", byte);
  return token;
}

}  // namespace vitals
