#include <google/protobuf/empty.pb.h>
#include <google/protobuf/text_format.h>

#include "tests/e2e/secure_ward.h"
#include "vitals/v1/config_service.pb.h"
#include "vitals/v1/stay_service.pb.h"

namespace vitals::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class StayCalls : public Ward {
 protected:
  static constexpr auto two_beds =
      "sensors: [{id: radar, bed: bed, scene: {}}, {id: radar-2, bed: other, scene: {}}]\n";

  template <class Request>
  static Request request_of(const std::string& text) {
    Request request;
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &request)) << text;
    return request;
  }

  template <class Request, class Response = v1::Bed>
  Response ask(const std::string& text) const {
    return client->call<Response>(request_of<Request>(text));
  }

  // On the first bed.
  template <class Request>
  v1::Bed act(const std::string& text = "") const {
    return ask<Request>("bed_id: 'bed' actor: 'night shift' " + text);
  }

  template <class Request>
  std::string refusal_of(const std::string& text) const {
    const std::string etag = client->bed("bed").care_etag();
    try {
      act<Request>(text);
    } catch (const Error& error) {
      EXPECT_EQ(client->bed("bed").care_etag(), etag);
      return error.what();
    }
    return "it was not refused";
  }

  std::string graph_of_radar() const {
    return ask<v1::GetSensorGraphRequest, v1::SensorGraph>("id: 'radar'").graph().DebugString();
  }
};

TEST_F(StayCalls, BadInputGetsAClearAnswerAndChangesNothing) {
  start_daemon(std::string(two_beds) +
               "bed_defaults: {longest_standby_s: 600, bounds: [{setting: apnea, always_on: true},"
               " {setting: heart_rate.high_bpm, most: 150}]}\n");
  using Admit = v1::AdmitPatientRequest;
  using Limits = v1::UpdateLimitsRequest;
  using Standby = v1::BeginStandbyRequest;
  ask<Admit>("bed_id: 'other' actor: 'day shift' patient_id: '7'");
  EXPECT_THAT(refusal_of<Admit>("name: '<img src=x>'"), HasSubstr("no <markup>"));
  EXPECT_THAT(refusal_of<Admit>("name: 'two\\nlines'"), HasSubstr("on one line"));
  EXPECT_THAT(refusal_of<Admit>("patient_id: ' 7'"), HasSubstr("bed other has a patient"));
  EXPECT_THAT(refusal_of<v1::DischargePatientRequest>(""), HasSubstr("nobody is admitted"));

  EXPECT_EQ(act<Admit>("name: ' O\\'Test & <3 '").stay().name(), "O'Test & <3");
  EXPECT_THAT(refusal_of<Admit>(""), HasSubstr("already admitted"));
  EXPECT_THAT(refusal_of<v1::TransferPatientRequest>("to_bed_id: 'other'"),
              HasSubstr("already admitted"));
  EXPECT_THAT(refusal_of<Limits>("limits {heart_rate {low_bpm: 135}}"), HasSubstr("less than"));
  EXPECT_THAT(refusal_of<Limits>("limits {heart_rate {high_bpm: nan}}"), HasSubstr("out of range"));
  EXPECT_THAT(refusal_of<Limits>("limits {heart_rate {high_bpm: 151}}"), HasSubstr("150 or less"));
  EXPECT_THAT(refusal_of<Limits>("limits {apnea {enabled: false}}"), HasSubstr("switched off"));
  EXPECT_THAT(refusal_of<Limits>("limits {bed_exit {hours: 'night'}}"), HasSubstr("22:00-06:00"));
  EXPECT_THAT(refusal_of<Limits>("update_mask {paths: 'hart_rate'}"), HasSubstr("heart_rate"));
  EXPECT_THAT(refusal_of<Standby>("duration {seconds: 60}"), HasSubstr("say why"));
  EXPECT_THAT(refusal_of<Standby>("reason: 'x' duration {seconds: 601}"), HasSubstr("to 10 min"));

  // Two nurses have looked at the same bed.
  const std::string seen = "etag: '" + client->bed("bed").care_etag() + "' ";
  act<Limits>(seen + "limits {heart_rate {high_bpm: 147}}");
  EXPECT_THAT(refusal_of<v1::DischargePatientRequest>(seen), HasSubstr("changed by night shift"));
}

TEST_F(StayCalls, TheSensorsLookForThePatientsRatesForAsLongAsTheStayLasts) {
  start_daemon(two_beds);
  const std::string of_adult = graph_of_radar();
  act<v1::AdmitPatientRequest>("profile: PROFILE_INFANT");
  const std::string of_infant = graph_of_radar();
  EXPECT_NE(of_infant, of_adult);

  start_daemon(two_beds);
  EXPECT_EQ(graph_of_radar(), of_infant);
  EXPECT_EQ(ctl({"set", "radar", "scene.seed=3"}).status, 0);
  EXPECT_EQ(graph_of_radar(), of_infant);
  act<v1::TransferPatientRequest>("to_bed_id: 'other'");
  EXPECT_EQ(graph_of_radar(), of_adult);
}

TEST_F(StayCalls, NobodyInheritsWhatAnAdminGaveTheBedForAnotherPatient) {
  start_daemon(std::string(two_beds) + "beds: [{id: bed, alerts: {spo2: {low_percent: 90}}}]\n");
  const auto update = [&](const std::string& config) {
    return ask<v1::UpdateBedRequest>("bed {id: 'bed' config {" + config + "}}");
  };
  const v1::Bed usual = update("display_name: 'Window' alerts {no_signal {delay_s: 60}}");
  update("alerts {pulse_lost {enabled: false}}");
  EXPECT_THAT(act<v1::AdmitPatientRequest>().alerts_off(), IsEmpty());
  EXPECT_THAT(
      update("profile: PROFILE_INFANT display_name: 'A patient' alerts {apnea {enabled: false} "
             "spo2 {low_percent: 85}}")
          .alerts_off(),
      ElementsAre("apnea"));
  const v1::Bed after = act<v1::DischargePatientRequest>();
  EXPECT_EQ(after.config().display_name(), "Window");
  EXPECT_EQ(after.effective_alerts().DebugString(), usual.effective_alerts().DebugString());
}

TEST_F(StayCalls, ABedThatLosesItsLastSensorStaysWithItsSettingsUntilItIsDeleted) {
  start_daemon(two_beds);
  ask<v1::UpdateBedRequest>("bed {id: 'bed' config {display_name: 'Window'}}");
  act<v1::AdmitPatientRequest>();
  ASSERT_TRUE(eventually([&] { return bed().occupancy() == v1::OCCUPANCY_OCCUPIED; }));
  ask<v1::DeleteSensorRequest, google::protobuf::Empty>("id: 'radar'");
  start_daemon(two_beds);

  const v1::Bed unwatched = client->beds().at(0);
  EXPECT_TRUE(unwatched.unwatched() && unwatched.has_stay());
  EXPECT_EQ(unwatched.config().display_name(), "Window");
  EXPECT_EQ(unwatched.vitals().occupancy(), v1::OCCUPANCY_UNKNOWN);
  EXPECT_EQ(unwatched.vitals().provenance(), v1::PROVENANCE_SIMULATION);
  ASSERT_TRUE(raises(v1::ALERT_TYPE_BED_UNWATCHED));
  EXPECT_TRUE(eventually([&] { return bed().sequence() > unwatched.vitals().sequence() + 1; }));

  const auto remove = [&] {
    ask<v1::DeleteBedRequest, google::protobuf::Empty>("id: 'bed' actor: 'engineer'");
  };
  EXPECT_THROW(remove(), Error);
  act<v1::DischargePatientRequest>("bed_is_empty: true");
  remove();
  start_daemon(two_beds);
  EXPECT_EQ(client->beds().size(), 1);
  EXPECT_EQ(alert(v1::ALERT_TYPE_BED_UNWATCHED).id(), 0);
}

TEST_F(StayCalls, AStayOwnsItsPastAcrossBedsAndItsNameGoesNowhereElse) {
  start_daemon(
      "sensors: [{id: radar, bed: bed, scene: {speed: 5, events: [{type: apnea, start_s: 60, "
      "duration_s: 30}]}}, {id: radar-2, bed: other, scene: {}}]\n");
  const std::string name = "Unmistakable";
  const std::string id =
      act<v1::AdmitPatientRequest>("name: '" + name + "' patient_id: '" + name + "'").stay().id();
  act<v1::BeginStandbyRequest>("reason: '" + name + "' duration {seconds: 14}");
  EXPECT_THAT(metrics(), HasSubstr("vitals_bed_standby{bed=\"bed\",provenance=\"simulation\"} 1"));
  EXPECT_THAT(metrics(), Not(HasSubstr(name)));
  const auto trends = [&](const std::string& whose) {
    return client->all(request_of<v1::ListTrendPointsRequest>(whose + " page_size: 1"),
                       &v1::ListTrendPointsResponse::points);
  };
  ASSERT_TRUE(eventually([&] {
    return alert(v1::ALERT_TYPE_APNEA).has_end_time() && trends("stay_id: '" + id + "'").size() > 1;
  }));
  act<v1::TransferPatientRequest>("to_bed_id: 'other'");
  const std::string next = act<v1::AdmitPatientRequest>().stay().id();
  EXPECT_THAT(trends("stay_id: '" + next + "'"), IsEmpty());
  ASSERT_TRUE(
      eventually([&] { return trends("stay_id: '" + id + "'").back().bed_id() == "other"; }));

  const auto exported =
      ask<v1::ExportStayRequest, v1::ExportStayResponse>("actor: 'records' id: '" + id + "'");
  EXPECT_EQ(exported.stay().name(), name);
  EXPECT_EQ(exported.actions_size(), 5);
  EXPECT_EQ(exported.alerts(0).type(), v1::ALERT_TYPE_APNEA);
  EXPECT_GE(exported.trend_points_size(), 2);
  EXPECT_EQ(std::ranges::count(exported.episodes(), v1::EPISODE_KIND_APNEA, &v1::Episode::kind), 1);

  EXPECT_THAT(daemon->errors(), Not(HasSubstr(name)));
  ask<v1::EraseStayIdentityRequest, v1::Stay>("actor: 'records' id: '" + id + "'");
  int recordings = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.path() / "state")) {
    if (!entry.is_regular_file() || entry.path().extension() == ".new") continue;
    recordings += entry.path().extension() == ".vrec" ? 1 : 0;
    EXPECT_EQ(read_file(entry).find(name), std::string::npos) << entry;
  }
  EXPECT_GT(recordings, 0);
}

TEST_F(SecureWard, AnOperatorChangesThePatientsLimitsButNotTheEquipments) {
  start(two_scenes);
  const remote::Client nurse(with_token("operator"));
  v1::UpdateLimitsRequest request;
  request.set_bed_id("bed-a");
  request.mutable_limits()->mutable_heart_rate()->set_high_bpm(147);
  EXPECT_THAT(nurse.call<v1::Bed>(request).changed_alerts(), ElementsAre("heart_rate"));
  request.mutable_limits()->mutable_sensor_offline()->set_enabled(false);
  EXPECT_EQ(failure_of([&] { nurse.call<v1::Bed>(request); }), Error::Kind::permission_denied);
  EXPECT_THAT(client->call<v1::Bed>(request).alerts_off(), ElementsAre("sensor_offline"));
}

}  // namespace
}  // namespace vitals::test
