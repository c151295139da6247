#include "sensors/core/frame_formats.h"
#include "sensors/core/setting.h"
#include "sensors/core/source_type.h"
#include "sensors/drivers/oximeter/protocols.h"
#include "sensors/formats/schema/yaml_file.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::oximeter {
namespace {

using namespace std::chrono_literals;

// A Contec's name does not tell which protocol its firmware speaks.
std::vector<Model> models_to_try(v1::OximeterSource::Model model) {
  switch (model) {
    case v1::OximeterSource::MODEL_CONTEC:
      return {Model::contec_legacy, Model::contec_v7};
    case v1::OximeterSource::MODEL_CONTEC_LEGACY:
      return {Model::contec_legacy};
    case v1::OximeterSource::MODEL_CONTEC_V7:
      return {Model::contec_v7};
    case v1::OximeterSource::MODEL_BERRYMED:
      return {Model::berrymed};
    case v1::OximeterSource::MODEL_NONIN:
      return {Model::nonin};
    case v1::OximeterSource::MODEL_NONIN_16_BIT:
      return {Model::nonin_16_bit};
    default:
      throw invalid_argument(
          "give the model: contec, contec_legacy, contec_v7, berrymed, nonin or nonin_16_bit",
          "model");
  }
}

struct Plan {
  std::vector<std::pair<Model, SerialDevice>> attempts;
  std::string advice;
};

Plan plan_of(const v1::SensorConfig& sensor) {
  return within_field("oximeter", [&] {
    const v1::OximeterSource& oximeter = sensor.oximeter();
    Plan plan;
    std::vector<std::string> tried;
    for (const Model model : models_to_try(oximeter.model())) {
      const ModelInfo& info = info_of(model);
      SerialDevice device{.name = std::string(info.name),
                          .port = checked_port(oximeter.device()),
                          .line = info.line,
                          .time_to_first_row = 2s,
                          .stream = {sensor.id(), ppg_format(info.rate_hz, true)}};
      if (oximeter.has_baud()) device.line.baud = checked_baud(oximeter.baud());
      tried.push_back(fmt::format("{} at {} baud", info.key, device.line.baud));
      plan.attempts.emplace_back(model, std::move(device));
    }
    plan.advice = fmt::format("trying {}. Switch it on, use its own cable, and check `model`",
                              fmt::join(tried, " and "));
    return plan;
  });
}

SourceTraits check(const v1::SensorConfig& sensor) {
  plan_of(sensor);
  return {SensorKind::ppg};
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  const auto next = std::make_shared<size_t>(0);
  return make_connected_source(executor, [executor, plan = plan_of(sensor),
                                          next](Connection::Handlers handlers) {
    const size_t attempt = (*next)++ % plan.attempts.size();
    // What has worked is tried first after a failure.
    handlers.on_frame = [next, attempt, pass = std::move(handlers.on_frame)](Frame frame) {
      *next = attempt;
      pass(std::move(frame));
    };
    const auto& [model, device] = plan.attempts[attempt];
    return connect_serial(executor, device, make_protocol(model, plan.advice), std::move(handlers));
  });
}

const bool registered = register_source({"oximeter", check, make});

}  // namespace
}  // namespace vitals::oximeter
