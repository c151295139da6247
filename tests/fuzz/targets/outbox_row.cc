#include "server/hospital/message_reader.h"
#include "server/sinks/fhir/bundle.h"
#include "server/sinks/hl7/reports.h"
#include "server/sinks/webhook/body.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::outbox_row_target {
namespace {

// A row has no checksum, so whatever protobuf takes is sent.
bool parse(ByteView input) {
  Outbox::Outgoing outgoing;
  v1::StoredMessage& message = outgoing.message;
  if (!message.ParseFromString(std::string(as_text(input)))) return false;
  const std::string report = hl7::report_of(message, {}, {});
  require(report.find_first_of("\x0b\x1c") == std::string::npos, "a report stays in its frame");
  require(hl7::Message(report).header().text(12) == "2.6", "a report's fields keep their places");
  const std::string json = message.has_notice()
                               ? sink_json::to_text(webhook::usual_body(
                                     outgoing, {}, WallTime(std::chrono::days(20'000))))
                               : fhir::transaction_of(message, "urn:oid:2.999.1", "P-1");
  require(nlohmann::json::accept(json), "a body is JSON");
  return true;
}

Texts seeds() {
  v1::StoredMessage notice;
  notice.set_id("9f2c41d07be3a6185c70");
  notice.mutable_time()->set_seconds(1'800'000'000);
  v1::StoredMessage sample = notice;

  notice.mutable_notice()->set_kind(v1::NOTICE_KIND_RAISED);
  v1::Alert& alert = *notice.mutable_notice()->mutable_alert();
  alert.set_id(41);
  alert.set_type(v1::ALERT_TYPE_APNEA);
  alert.set_priority(v1::ALERT_PRIORITY_HIGH);
  alert.set_state(v1::ALERT_STATE_ACTIVE);
  alert.set_bed_id("bed-1");
  alert.set_detail("no breath for 20 s");
  *alert.mutable_raise_time() = notice.time();

  v1::BedVitals& vitals = *sample.mutable_sample();
  vitals.set_bed_id("bed-1");
  *vitals.mutable_time() = sample.time();
  vitals.mutable_heart_rate_bpm()->set_value(71);
  vitals.mutable_heart_rate_bpm()->set_status(v1::VITAL_STATUS_OK);
  vitals.mutable_respiration_rate_bpm()->set_status(v1::VITAL_STATUS_MOTION);

  v1::StoredMessage damaged = notice;
  damaged.mutable_notice()->mutable_alert()->mutable_raise_time()->set_seconds(int64_t{1} << 48);
  return {notice.SerializeAsString(), sample.SerializeAsString(), damaged.SerializeAsString()};
}

Texts words() {
  return with_awkward_values({"|", "^", "\r", "\x1c", "\x7f", "\xff\xff\xff\xff\x7f"});
}

const bool registered = register_target("outbox_row", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::outbox_row_target
