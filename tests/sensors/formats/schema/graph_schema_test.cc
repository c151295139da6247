#include "sensors/formats/schema/graph_schema.h"

#include <gmock/gmock.h>

#include "tests/sensors/expect_error.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

class LeastConfidence : public testing::Test {
 protected:
  void set(const std::string& path, double value) {
    (*sensor.mutable_parameters())[path].set_number_value(value);
  }

  std::map<std::string, double> by_stage(SensorKind kind) const {
    std::map<std::string, double> values;
    for (const StageSpec& stage : graph_of(sensor, kind).stages) {
      const auto found = stage.parameters.find("min_confidence");
      if (found != stage.parameters.end()) values[stage.name] = std::get<double>(found->second);
    }
    return values;
  }

  v1::SensorConfig sensor;
};

TEST_F(LeastConfidence, IsSetInEveryStageThatIsNotGivenItsOwn) {
  set("min_confidence", 0.97);
  EXPECT_THAT(by_stage(SensorKind::ppg), ElementsAre(Pair("breath", 0.97), Pair("heart", 0.97)));
  set("breath.min_confidence", 0.6);
  EXPECT_THAT(by_stage(SensorKind::uwb), ElementsAre(Pair("breath", 0.6), Pair("heart", 0.97)));
}

TEST_F(LeastConfidence, IsRefusedOutOfRangeOrWhereNoStageHasIt) {
  const auto refusal = [&] { return test::error_of([&] { by_stage(SensorKind::uwb); }); };
  set("min_confidence", 1.5);
  EXPECT_EQ(refusal().field(), "parameters.min_confidence");
  set("min_confidence", 0.9);
  sensor.set_graph("uwb-paper");
  EXPECT_THAT(refusal().what(), HasSubstr("has no stage with the parameter 'min_confidence'"));
}

}  // namespace
}  // namespace vitals
