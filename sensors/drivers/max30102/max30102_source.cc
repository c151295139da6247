#include "sensors/core/frame_formats.h"
#include "sensors/core/setting.h"
#include "sensors/core/source_type.h"
#include "sensors/drivers/max30102/iio_device.h"
#include "sensors/transport/io/channel.h"
#include "sensors/transport/stream/row_stream.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::max30102_source {
namespace {

using namespace std::chrono_literals;

constexpr double driver_rate_hz = 100;

struct Settings {
  std::string sensor_id;
  std::filesystem::path root;
  std::optional<unsigned> number;
  std::vector<std::string> channels{"in_intensity_red", "in_intensity_ir"};  // always lit together
  size_t trace = 1;
};

Settings settings_of(const v1::SensorConfig& sensor) {
  const v1::Max30102Source& chip = sensor.max30102();
  if (!v1::Max30102Source::Led_IsValid(chip.led())) {
    throw invalid_argument("give infrared, red or green", "max30102.led");
  }
  Settings settings{sensor.id(), chip.root().empty() ? "/" : chip.root(),
                    if_set(chip.has_device_number(), chip.device_number())};
  if (chip.led() == v1::Max30102Source::LED_RED) settings.trace = 0;
  if (chip.led() == v1::Max30102Source::LED_GREEN) {
    settings.trace = settings.channels.size();
    settings.channels.emplace_back("in_intensity_green");
  }
  return settings;
}

class Max30102 : public Connection {
 public:
  Max30102(const boost::asio::any_io_executor& executor, const Settings& settings,
           Handlers handlers)
      : capture_(settings.root, iio::find_device(settings.root, "max30102", settings.number),
                 settings.channels),
        trace_(capture_.element(settings.trace)),
        stream_({settings.sensor_id, ppg_format(driver_rate_hz)}, std::move(handlers.on_frame)),
        channel_(executor, capture_.take_stream(),
                 {std::bind_front(&Max30102::receive, this),
                  [fail = std::move(handlers.on_failure)](const std::string& cause) {
                    fail(fmt::format("the MAX30102 has gone ({}); check `dmesg`", cause));
                  }}) {}

  DeviceInfo info() const override {
    if (capture_.is_stand_in()) {
      return {"Emulated MAX30102, " + stream_.pace(), Provenance::simulation};
    }
    return {"MAX30102, " + stream_.pace()};
  }

  std::string diagnosis() const override {
    return stream_.diagnosis().value_or(
        "the MAX30102 is set up but sends nothing; check its interrupt wire, and the overlay's "
        "pin");
  }

  std::chrono::milliseconds time_to_start() const override { return stream_.time_to_start(2s); }

 private:
  void receive(ByteView bytes) {
    append(held_, bytes);
    std::vector<float> rows;
    ByteView rest = held_;
    for (; rest.size() >= capture_.scan_bytes(); rest = rest.subspan(capture_.scan_bytes())) {
      rows.push_back(static_cast<float>(trace_.read(rest)));
    }
    held_.erase(held_.begin(), held_.end() - std::ssize(rest));
    stream_.add(rows);
  }

  iio::Capture capture_;
  iio::Element trace_;
  RowStream stream_;
  Channel channel_;
  Bytes held_;
};

SourceTraits check(const v1::SensorConfig& sensor) {
  settings_of(sensor);
  return {SensorKind::ppg};
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  return make_connected_source(
      executor, [executor, settings = settings_of(sensor)](Connection::Handlers handlers) {
        return std::make_unique<Max30102>(executor, settings, std::move(handlers));
      });
}

const bool registered = register_source({"max30102", check, make});

}  // namespace
}  // namespace vitals::max30102_source
