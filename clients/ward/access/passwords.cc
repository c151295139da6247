#include "clients/ward/access/passwords.h"

#include <array>
#include <iostream>
#include <memory>

#include <crypt.h>
#include <fmt/core.h>
#include <openssl/crypto.h>
#include <termios.h>
#include <unistd.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "sensors/core/byte_order_mark.h"

namespace vitals::ward {
namespace {

constexpr size_t shortest_password = 8;
constexpr size_t longest_password = 256;
constexpr const char* yescrypt = "$y$";
constexpr size_t digest_letters = 43;

std::string read_line() {
  std::array<char, 2 * longest_password> buffer{};
  std::cin.getline(buffer.data(), buffer.size());
  std::string_view line = without_byte_order_mark(buffer.data());
  if (line.ends_with('\r')) line.remove_suffix(1);
  return std::string(line);
}

// Empty on failure.
std::string run_crypt(const std::string& password, const char* setting) {
  const auto scratch = std::make_unique<crypt_data>();
  const char* hash = crypt_rn(password.c_str(), setting, scratch.get(), sizeof(crypt_data));
  return hash != nullptr ? hash : "";
}

}  // namespace

std::string ask_for_password() {
  termios usual{};
  if (tcgetattr(STDIN_FILENO, &usual) != 0) return read_line();
  termios unseen = usual;
  unseen.c_lflag = (usual.c_lflag & ~ECHO) | ECHONL;
  tcsetattr(STDIN_FILENO, TCSAFLUSH, &unseen);
  std::cerr << "Password: ";
  std::string password = read_line();
  std::cerr << "Again: ";
  const std::string again = read_line();
  tcsetattr(STDIN_FILENO, TCSAFLUSH, &usual);
  if (password != again) throw invalid_argument("the two passwords differ");
  return password;
}

std::string hash_password(const std::string& password) {
  if (password.size() < shortest_password || password.size() > longest_password ||
      printable(password, password.size()) != password) {
    throw invalid_argument(fmt::format("a password is {} to {} bytes of UTF-8 text, on one line",
                                       shortest_password, longest_password));
  }
  std::array<char, CRYPT_GENSALT_OUTPUT_SIZE> setting{};
  crypt_gensalt_rn(yescrypt, 0, nullptr, 0, setting.data(), setting.size());
  std::string hash = run_crypt(password, setting.data());
  if (hash.empty()) throw Error(Error::Kind::unavailable, "this system's libcrypt lacks yescrypt");
  return hash;
}

bool is_password_hash(const std::string& text) {
  return text.starts_with(yescrypt) && crypt_checksalt(text.c_str()) == CRYPT_SALT_OK &&
         text.size() - text.rfind('$') == digest_letters + 1;
}

bool password_matches(const std::string& password, const std::string& hash) {
  const std::string made = run_crypt(password, hash.c_str());
  return password.find('\0') == std::string::npos && made.size() == hash.size() &&
         CRYPTO_memcmp(made.data(), hash.data(), hash.size()) == 0;
}

}  // namespace vitals::ward
