#include "sensors/sim/emulators/stream/wire.h"

#include <array>
#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include "pipeline/core/error.h"
#include "sensors/sim/scene/random.h"
#include "sensors/transport/serial/pseudo_terminal.h"

namespace vitals::sim {
namespace {

namespace fs = std::filesystem;

class SerialWire : public Wire {
 public:
  SerialWire(const boost::asio::any_io_executor& executor, const fs::path& link, uint32_t baud,
             std::function<void(ByteView)> on_bytes)
      : baud_(baud), port_(executor, link, [this, pass = std::move(on_bytes)](ByteView bytes) {
          if (port_.baud() == baud_) pass(bytes);
        }) {}

  fs::path path() const override { return port_.path(); }

  void send(ByteView bytes) override {
    if (port_.unsent_bytes() > 0) return;
    if (port_.baud() == baud_) return port_.write(bytes);
    Bytes noise(bytes.size());
    for (uint8_t& byte : noise) byte = static_cast<uint8_t>(random_.bits());
    port_.write(noise);
  }

 private:
  uint32_t baud_;
  PseudoTerminal port_;
  Random random_{0, Random::Stream::loss};
};

class IioWire : public Wire {
 public:
  explicit IioWire(const fs::path& root)
      : root_(root),
        folder_(root / "sys/bus/iio/devices/iio:device0"),
        node_(root / "dev/iio:device0") {
    std::error_code error;
    create_directories(node_.parent_path(), error);
    // An emulator that was killed leaves its pipe behind. Anything else is not ours to replace.
    if (is_fifo(node_, error) || mkfifo(node_.c_str(), 0600) == 0) {
      create_directories(folder_ / "buffer", error);
      create_directories(folder_ / "scan_elements", error);
      if (!error) pipe_ = Descriptor(open(node_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    }
    if (!pipe_) {
      throw Error(
          Error::Kind::failed_precondition,
          fmt::format("cannot make a stand-in under {}; choose an empty folder", root.string()));
    }
    std::ofstream(folder_ / "name") << "max30102\n";
    std::ofstream(folder_ / "buffer/enable") << "0\n";
    std::ofstream(folder_ / "buffer/length") << "2\n";
    for (const auto& [led, index] : {std::pair{"red", 0}, {"ir", 1}}) {
      const std::string stem = folder_ / "scan_elements" / fmt::format("in_intensity_{}", led);
      std::ofstream(stem + "_en") << "0\n";
      std::ofstream(stem + "_index") << index << '\n';
      std::ofstream(stem + "_type") << "be:u18/32>>8\n";
    }
  }

  ~IioWire() override {
    std::error_code ignored;
    remove(node_, ignored);
    remove_all(folder_, ignored);
  }

  fs::path path() const override { return root_; }

  void send(ByteView bytes) override {
    const bool is_lit = number_in("buffer/enable") == 1 &&
                        number_in("scan_elements/in_intensity_red_en") == 1 &&
                        number_in("scan_elements/in_intensity_ir_en") == 1;
    const size_t room = std::min<size_t>(8 * number_in("buffer/length"), PIPE_BUF);
    if (is_lit && write(pipe_.get(), bytes.data(), std::min(bytes.size(), room)) >= 0) return;
    // The next host starts with an empty buffer.
    std::array<char, PIPE_BUF> stale{};
    while (read(pipe_.get(), stale.data(), stale.size()) > 0) {
    }
  }

 private:
  size_t number_in(const char* attribute) const {
    size_t number = 0;
    std::ifstream(folder_ / attribute) >> number;
    return number;
  }

  fs::path root_;
  fs::path folder_;
  fs::path node_;
  Descriptor pipe_;
};

}  // namespace

Plug serial_plug(const boost::asio::any_io_executor& executor, const fs::path& link,
                 uint32_t baud) {
  return [=](std::function<void(ByteView)> on_bytes) {
    return std::make_unique<SerialWire>(executor, link, baud, std::move(on_bytes));
  };
}

Plug iio_plug(const fs::path& root) {
  return [root](const std::function<void(ByteView)>&) { return std::make_unique<IioWire>(root); };
}

}  // namespace vitals::sim
