#include "sensors/core/frame_formats.h"
#include "sensors/core/setting.h"
#include "sensors/core/source_type.h"
#include "sensors/drivers/text/text_protocol.h"
#include "sensors/formats/schema/yaml_file.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::text_source {
namespace {

using namespace std::chrono_literals;

struct Plan {
  SerialDevice device;
  TextProtocol protocol;
};

template <class Board>
double expected_rate_hz(const Board& board) {
  return board.has_rate_hz() ? in_range(board.rate_hz(), 10, 5000, "rate_hz") : 0;
}

template <class Board>
Plan board_plan(const Board& board, const std::string& name, const RowStream::Settings& stream) {
  const size_t width = stream.format->row_size();
  return {{.name = name,
           .port = checked_port(board.device()),
           .line = {board.has_baud() ? checked_baud(board.baud()) : 115'200},
           .time_to_first_row = 6s,  // opening the port restarts many boards
           .stream = stream},
          {board.field(), width}};
}

Plan plan_of(const v1::SensorConfig& sensor) {
  if (sensor.has_ppg_serial()) {
    return within_field("ppg_serial", [&] {
      const auto& board = sensor.ppg_serial();
      return board_plan(board, "PPG board", {sensor.id(), ppg_format(expected_rate_hz(board))});
    });
  }
  return within_field("doppler_serial", [&] {
    const auto& board = sensor.doppler_serial();
    return board_plan(
        board, "Doppler radar",
        {sensor.id(), doppler_format(checked_carrier(board.carrier_hz()), expected_rate_hz(board),
                                     !board.single_channel())});
  });
}

SourceTraits check(const v1::SensorConfig& sensor) {
  plan_of(sensor);
  return {sensor.has_ppg_serial() ? SensorKind::ppg : SensorKind::doppler};
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  return make_connected_source(
      executor, [executor, plan = plan_of(sensor)](Connection::Handlers handlers) {
        return connect_serial(executor, plan.device, std::make_unique<TextProtocol>(plan.protocol),
                              std::move(handlers));
      });
}

const bool registered = register_source({"ppg_serial", check, make}) &&
                        register_source({"doppler_serial", check, make});

}  // namespace
}  // namespace vitals::text_source
