#pragma once

#include <concepts>
#include <functional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "pipeline/core/frame.h"

namespace vitals {

class Stage;

// What can travel along an edge: a value with a type name, which a tap can show as a frame.
template <class T>
concept Packet = std::semiregular<T> && requires(const T& packet) {
  { T::type_name } -> std::convertible_to<std::string_view>;
  { packet.as_frame() } -> std::same_as<Frame>;
};

struct PortInfo {
  std::string_view name;
  std::string_view type;
  std::string_view help;
  bool optional = false;
};

class OutputPort {
 public:
  OutputPort(const OutputPort&) = delete;
  OutputPort& operator=(const OutputPort&) = delete;
  virtual ~OutputPort() = default;

  const PortInfo& info() const { return info_; }
  bool has_fresh() const { return has_fresh_; }
  virtual void show_fresh(const std::function<void(const Frame&)>& viewer) const = 0;
  virtual void end_step() = 0;

 protected:
  OutputPort(Stage* owner, PortInfo info);

  bool has_fresh_ = false;

 private:
  PortInfo info_;
};

// A large packet that only taps look at need not outlast its step.
enum class Keeping { latest, nothing };

template <Packet T>
class Output final : public OutputPort {
 public:
  Output(Stage* owner, std::string_view name, std::string_view help,
         Keeping keeping = Keeping::latest)
      : OutputPort(owner, {name, T::type_name, help}), keeping_(keeping) {}

  void send(T packet) { send_reused() = std::move(packet); }
  // Sends an old packet again, for the caller to overwrite whole. This spares an allocation.
  T& send_reused() {
    if (fresh_count_ == packets_.size()) packets_.emplace_back();
    has_fresh_ = true;
    latest_ = fresh_count_;
    return packets_[fresh_count_++];
  }

  std::span<const T> fresh() const { return {packets_.data(), fresh_count_}; }
  const T* latest() const { return packets_.empty() ? nullptr : &packets_[latest_]; }

  void show_fresh(const std::function<void(const Frame&)>& viewer) const override {
    for (const T& packet : fresh()) viewer(packet.as_frame());
  }
  void end_step() override {
    fresh_count_ = 0;
    has_fresh_ = false;
    if (keeping_ == Keeping::nothing) packets_.clear();
  }

 private:
  Keeping keeping_;
  std::vector<T> packets_;  // the fresh ones first
  size_t fresh_count_ = 0;
  size_t latest_ = 0;
};

class InputPort {
 public:
  InputPort(const InputPort&) = delete;
  InputPort& operator=(const InputPort&) = delete;
  virtual ~InputPort() = default;

  const PortInfo& info() const { return info_; }
  bool connected() const { return feed_ != nullptr; }
  bool has_fresh() const { return connected() && feed_->has_fresh(); }
  // False, and no connection, when the types differ.
  virtual bool connect(const OutputPort& feed) = 0;

 protected:
  InputPort(Stage* owner, PortInfo info);

  const OutputPort* feed_ = nullptr;

 private:
  PortInfo info_;
};

enum class Wiring { required, optional };

template <Packet T>
class Input final : public InputPort {
 public:
  Input(Stage* owner, std::string_view name, std::string_view help,
        Wiring wiring = Wiring::required)
      : InputPort(owner, {name, T::type_name, help, wiring == Wiring::optional}) {}

  // The packets sent in this step.
  std::span<const T> fresh() const { return connected() ? feed().fresh() : std::span<const T>(); }
  // The last packet sent in any step, if there was one. Joins use it, so they never wait.
  const T* latest() const { return connected() ? feed().latest() : nullptr; }
  T latest_or(const T& fallback) const { return latest() != nullptr ? *latest() : fallback; }

  bool connect(const OutputPort& feed) override {
    feed_ = dynamic_cast<const Output<T>*>(&feed);
    return connected();
  }

 private:
  const Output<T>& feed() const { return static_cast<const Output<T>&>(*feed_); }
};

}  // namespace vitals
