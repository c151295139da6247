#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "vitals/v1/alert_service.pb.h"
#include "vitals/v1/bed_service.pb.h"
#include "vitals/v1/daemon_service.pb.h"
#include "vitals/v1/sensor_service.pb.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals::remote {

// How to reach a daemon. With any of the files, TLS is used.
struct Connection {
  std::string server = "127.0.0.1:50051";
  std::string ca_file{};  // default: the system's authorities
  std::string token_file{};
  std::string certificate_file{};
  std::string key_file{};
  std::chrono::milliseconds deadline{std::chrono::seconds(45)};  // a change may wait for devices
};

// A daemon's API as blocking calls, safe from any thread. Each throws Error.
class Client {
 public:
  // Returns whether to go on.
  template <class Message>
  using Reader = std::function<bool(const Message&)>;

  explicit Client(const Connection& connection);
  explicit Client(const std::string& address) : Client(Connection{address}) {}
  ~Client();

  const std::string& address() const { return address_; }

  // Calls the method that takes this request.
  template <class Response>
  Response call(const google::protobuf::Message& request) const {
    Response response;
    call(request, response);
    return response;
  }
  void call(const google::protobuf::Message& request, google::protobuf::Message& response) const;

  // Reads a list page after page.
  template <class Request, class Response, class Items, class Read>
  void read_pages(Request request, const Items& (Response::*items)() const,
                  const Read& read) const {
    constexpr int largest_page = 1000;
    if (request.page_size() == 0) request.set_page_size(largest_page);
    do {
      const auto page = call<Response>(request);
      for (const auto& item : (page.*items)()) {
        if (!read(item)) return;
      }
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
  }

  template <class Request, class Response, class Items>
  auto all(const Request& request, const Items& (Response::*items)() const) const {
    std::vector<typename Items::value_type> list;
    read_pages(request, items, [&](const auto& item) {
      list.push_back(item);
      return true;
    });
    return list;
  }

  // Fills `message` and calls `read`, until the stream ends or either of `read` and `stop` says so.
  void read_stream(const google::protobuf::Message& request, google::protobuf::Message& message,
                   const std::function<bool()>& read, const std::stop_token& stop = {}) const;

  v1::Daemon daemon() const;
  v1::Bed bed(const std::string& id) const;
  v1::Sensor sensor(const std::string& id) const;

  // These read page after page.
  std::vector<v1::Bed> beds() const;
  std::vector<v1::Sensor> sensors() const;
  void list(v1::ListAlertsRequest request, const Reader<v1::Alert>& read) const;
  void list(v1::ListTrendPointsRequest request, const Reader<v1::TrendPoint>& read) const;

  v1::Alert acknowledge(uint64_t id, const std::string& actor) const;
  v1::Alert pause(uint64_t id, const std::string& actor, int64_t duration_s) const;
  // Better, since they are refused if the alert has come back or got worse. `occurrence` is its
  // `occurrence_count` as it was seen, or 0 if that is not known.
  v1::Alert acknowledge(uint64_t id, uint32_t occurrence, const std::string& actor) const;
  v1::Alert pause(uint64_t id, uint32_t occurrence, const std::string& actor,
                  int64_t duration_s) const;
  v1::Bed declare_empty(const std::string& id, const std::string& actor) const;

  // These return only when the reader or `stop` asks for it.
  void stream(const v1::StreamVitalsRequest& request, const Reader<v1::StreamVitalsResponse>& read,
              const std::stop_token& stop = {}) const;
  void stream(const v1::StreamAlertsRequest& request, const Reader<v1::StreamAlertsResponse>& read,
              const std::stop_token& stop = {}) const;

 private:
  struct Link;

  std::string address_;
  std::unique_ptr<Link> link_;
};

}  // namespace vitals::remote
