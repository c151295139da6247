#pragma once

#include <string>

// Passwords are kept as salted yescrypt hashes, in the form of crypt(5).
namespace vitals::ward {

// From the terminal, unseen and twice, or else the first line of the standard input. Throws Error.
std::string ask_for_password();

// Throws Error if the password is too short or too long.
std::string hash_password(const std::string& password);

bool is_password_hash(const std::string& text);

// Slow by design.
bool password_matches(const std::string& password, const std::string& hash);

}  // namespace vitals::ward
