#pragma once

#include <condition_variable>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace google::protobuf {
class Message;
}

namespace vitals::ward {

// One message that outlasts a restart, in a file that only its owner can read. A failure is logged
// and told by problem(), and never thrown: the station matters more. Safe from any thread.
class StateFile {
 public:
  // An empty folder stands for having none.
  StateFile(const std::filesystem::path& folder, const std::string& name);

  // Returns whether the file was whole. One that cannot be replaced is not believed, since it may
  // have missed changes.
  bool load(google::protobuf::Message& message);
  // Never waits. `done` is called on another thread, once this or a later message has been tried.
  void save(const google::protobuf::Message& message, std::function<void()> done = {});

  bool was_damaged() const { return was_damaged_; }
  // Why the last write failed. Empty if it did not.
  std::string problem() const;

 private:
  void keep_writing(const std::stop_token& stop);
  bool write(const std::string& content);

  const std::filesystem::path path_;
  bool was_damaged_ = false;
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  std::optional<std::string> latest_;
  bool is_due_ = false;
  std::vector<std::function<void()>> waiting_;
  std::string problem_;
  std::jthread writer_{[this](const std::stop_token& stop) { keep_writing(stop); }};
};

}  // namespace vitals::ward
