#pragma once

#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "server/core/clock.h"
#include "server/sinks/mqtt/message.h"
#include "server/sinks/mqtt/settings.h"

struct mosquitto;

namespace vitals::mqtt {

// One connection to a broker, for one thread. Once anything has thrown Error, make a new one. It
// ends with no farewell, so the broker sends the will however the daemon goes.
class Connection {
 public:
  // The only step that blocks: it reads files, looks up the broker and waits for TCP.
  Connection(const Settings& settings, const Message& will);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  // Waits for the broker, or for the descriptor `wake`, for a second at most.
  void exchange(int wake);
  // The broker has accepted the login, and has answered all that it owes an answer to.
  bool is_settled() const { return awaited_.empty(); }
  std::vector<Message> take_received() { return std::exchange(received_, {}); }

  void subscribe(const std::string& filter);
  void publish(const Message& message);
  // Leaves it unsettled until the broker has read everything before this, whatever its QoS.
  void ask_for_receipt();

 private:
  void set_callbacks();
  void set_credentials(const v1::MqttConfig& config);
  void await(int packet_id);
  void on_answer(int packet_id);
  void check(int result) const;

  std::string receipt_filter_;
  std::set<int> awaited_;
  SteadyTime quiet_since_;
  std::vector<Message> received_;
  std::string complaint_;  // the first cause that the library or the broker has given
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_;
};

}  // namespace vitals::mqtt
