#include "clients/cpp/credential_files.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::remote {
namespace {

constexpr size_t largest_file = 1 << 20;
constexpr size_t longest_token = 1000;
constexpr size_t longest_path = 1000;

Error unusable(const std::filesystem::path& path, const std::string& cause) {
  return invalid_argument(printable(path.string(), longest_path) + ": " + cause);
}

std::string read_small_file(const std::filesystem::path& path) {
  std::string text(largest_file + 1, '\0');
  std::ifstream file(path, std::ios::binary);
  if (file) file.read(text.data(), std::ssize(text));
  if (!file.is_open() || file.bad()) {
    throw unusable(path, "cannot read it: " + std::generic_category().message(errno));
  }
  if (!file.eof()) throw unusable(path, "it is over the limit of 1 MiB");
  return text.substr(0, file.gcount());
}

}  // namespace

std::string read_pem(const std::filesystem::path& path) {
  std::string text = read_small_file(path);
  if (text.find("-----BEGIN ") == std::string::npos) throw unusable(path, "it is not a PEM file");
  return text;
}

std::string read_token(const std::filesystem::path& path) {
  std::string text = read_small_file(path);
  for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    if (text.starts_with(mark)) text.erase(0, mark.size());
  }
  std::erase(text, '\0');  // a token is ASCII, so this is all there is to UTF-16
  constexpr std::string_view blanks = " \t\r\n\x1A";
  text.erase(0, text.find_first_not_of(blanks));
  text.erase(text.find_last_not_of(blanks) + 1);
  const auto is_visible = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (!text.empty() && text.size() <= longest_token && std::ranges::all_of(text, is_visible)) {
    return text;
  }
  throw unusable(path, "a token file holds one word, and nothing else");
}

}  // namespace vitals::remote
