#include "clients/ward/common/state_file.h"

#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include <google/protobuf/message.h>
#include <openssl/sha.h>
#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "sensors/transport/io/files.h"

namespace vitals::ward {
namespace {

constexpr std::chrono::seconds rewrite_period{2};  // while writes fail

// A file starts with this, since most damage leaves a message that can still be parsed.
std::string digest_of(std::string_view content) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(content.data()), content.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return digest;
}

// Throws Error.
void create_private_folder(const std::filesystem::path& folder) {
  std::error_code failure;
  if (std::filesystem::create_directories(folder, failure)) {
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all, failure);
  }
  if (!failure) return;
  throw Error(Error::Kind::unavailable,
              fmt::format("cannot write {}: {}", folder.string(), failure.message()));
}

}  // namespace

StateFile::StateFile(const std::filesystem::path& folder, const std::string& name)
    : path_(folder.empty() ? folder : folder / name) {}

bool StateFile::load(google::protobuf::Message& message) {
  std::error_code ignored;
  if (!std::filesystem::exists(path_, ignored)) return false;
  std::ostringstream read;
  read << std::ifstream(path_, std::ios::binary).rdbuf();
  const std::string bytes = read.str();
  const std::string content = bytes.substr(std::min<size_t>(bytes.size(), SHA256_DIGEST_LENGTH));
  was_damaged_ = !bytes.starts_with(digest_of(content)) || !message.ParseFromString(content);
  if (was_damaged_) spdlog::error("{} is damaged, and what it held is lost", path_.string());
  if (!was_damaged_ && write(content)) return true;
  message.Clear();
  return false;
}

void StateFile::save(const google::protobuf::Message& message, std::function<void()> done) {
  std::string content = message.SerializeAsString();
  const std::scoped_lock lock(mutex_);
  if (content == latest_ && !done) return;
  latest_ = std::move(content);
  if (done) waiting_.push_back(std::move(done));
  is_due_ = true;
  wake_.notify_one();
}

std::string StateFile::problem() const {
  const std::scoped_lock lock(mutex_);
  return problem_;
}

// What is due at the end is still written.
void StateFile::keep_writing(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  bool has_failed = false;
  while (is_due_ || !stop.stop_requested()) {
    if (!wake_.wait_for(lock, stop, rewrite_period, [&] { return is_due_; }) && !has_failed) {
      continue;
    }
    is_due_ = false;
    const std::string content = latest_.value_or("");
    const auto waiting = std::exchange(waiting_, {});
    lock.unlock();
    has_failed = !write(content);
    for (const auto& done : waiting) done();
    lock.lock();
  }
}

bool StateFile::write(const std::string& content) {
  std::string failure;
  try {
    if (path_.empty()) {
      failure = "there is no folder for the state; give 'state_dir'";
    } else {
      create_private_folder(path_.parent_path());
      replace_file(path_, digest_of(content) + content);
    }
  } catch (const Error& error) {
    failure = fmt::format("{}; mend that, or change 'state_dir'", error.what());
    // The old content would bring back a cookie that was signed out, or a name that was erased.
    unlink(path_.c_str());
    unlink((path_.string() + ".new").c_str());
  }
  const std::scoped_lock lock(mutex_);
  if (failure != problem_ && !failure.empty()) spdlog::error("{}", failure);
  if (failure != problem_ && failure.empty()) spdlog::info("{} is written again", path_.string());
  problem_ = failure;
  return failure.empty();
}

}  // namespace vitals::ward
