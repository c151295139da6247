#include <filesystem>

#include "sensors/transport/io/files.h"
#include "server/store/database.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/server/monitor_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::SizeIs;

class StoredStays : public MonitorBench {
 protected:
  static constexpr auto name = "Unmistakable Name";

  template <class Request>
  static Request on_bed() {
    Request request;
    request.set_bed_id("bed");
    request.set_actor("night shift");
    return request;
  }

  v1::Stay admit() {
    auto request = on_bed<v1::AdmitPatientRequest>();
    request.set_name(name);
    request.set_patient_id(std::string("id of ") + name);
    return command(request).stay();
  }

  void stand_by() {
    auto request = on_bed<v1::BeginStandbyRequest>();
    request.set_reason(std::string("washing ") + name);
    request.mutable_duration()->set_seconds(600);
    command(request);
  }

  void discharge() { command(on_bed<v1::DischargePatientRequest>(), false); }

  void erase(const v1::Stay& stay) {
    commands::erase_identity(*monitor, stay, "records office", now);
    wait(2 * tick_period);
  }

  const v1::Bed& resource() const { return monitor->bed("bed", "").resource(); }

  std::vector<v1::ActionKind> actions() const {
    std::vector<v1::ActionKind> kinds;
    for (const auto& [key, action] : history.actions({}, INT64_MAX, 100)) {
      kinds.insert(kinds.begin(), action.kind());
    }
    return kinds;
  }

  std::vector<std::string> files_with_name() const {
    std::vector<std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
      if (read_whole_file(entry).find(name) != std::string::npos) files.push_back(entry.path());
    }
    return files;
  }
};

TEST_F(StoredStays, AStayAndItsStandbyOutlastTheLossOfTheDatabase) {
  const v1::Stay stay = admit();
  stand_by();
  store.reset();
  std::filesystem::remove(database_path(folder.path()));
  start();
  wait(10s);
  EXPECT_EQ(resource().stay().name(), name);
  EXPECT_NEAR(bed().standby().remaining().seconds(), 590, 1);
  EXPECT_EQ(history.stay(stay.id())->name(), name);
}

TEST_F(StoredStays, WhatWasDoneWhileTheDatabaseWasLockedIsStoredOnceAfterACrash) {
  wait(1s);
  v1::Stay stay;
  {
    SQLite::Database other = open_database(folder.path(), SQLite::OPEN_READWRITE);
    other.exec("BEGIN IMMEDIATE");
    stay = admit();
    discharge();
  }
  for (int crash = 0; crash < 2; ++crash) {
    start();
    wait(1s);
    EXPECT_THAT(actions(), ElementsAre(v1::ACTION_KIND_ADMITTED, v1::ACTION_KIND_DISCHARGED));
    EXPECT_TRUE(history.stay(stay.id())->places(0).has_end_time());
  }
}

TEST_F(StoredStays, AnErasedIdentityIsInNoFile) {
  for (const bool has_left : {false, true}) {
    const v1::Stay stay = admit();
    stand_by();
    play(sleeping(), 30);
    if (has_left) discharge();
    ASSERT_THAT(files_with_name(), testing::Not(IsEmpty()));
    erase(*history.stay(stay.id()));
    EXPECT_THAT(files_with_name(), IsEmpty());
    start();
    wait(1s);
    EXPECT_TRUE(history.stay(stay.id())->identity_erased());
    EXPECT_THAT(history.actions({.stay_id = stay.id()}, INT64_MAX, 100), SizeIs(has_left ? 5 : 3));
    if (!has_left) discharge();
  }
}

TEST_F(StoredStays, OnlyWhatHasEndedIsDeletedWithAge) {
  const v1::Stay first = admit();
  play(sleeping(), 5);
  discharge();
  const v1::Stay second = admit();
  play(departed(), 5);
  wait(6s);
  now = now + std::chrono::days(31);
  wait(12s);
  EXPECT_FALSE(history.stay(first.id()));
  EXPECT_TRUE(history.stay(second.id()));
  EXPECT_THAT(actions(), IsEmpty());
  const auto episodes = history.episodes({"bed"}, 0, INT64_MAX, 0, 100);
  ASSERT_THAT(episodes, SizeIs(1));
  EXPECT_FALSE(episodes[0].second.has_end_time());
}

}  // namespace
}  // namespace vitals::test
