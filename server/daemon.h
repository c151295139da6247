#pragma once

#include <optional>

#include "server/access/certificate_watch.h"
#include "server/rpc/backend.h"
#include "server/rpc/backups.h"
#include "server/rpc/rpc_server.h"
#include "server/running_sinks.h"
#include "server/store/store.h"
#include "server/supervision/load_shedder.h"

namespace vitals {

// Wires the parts to their threads. It runs from its construction until its destruction.
//
//   sensors (a pool) -> monitor -> store, sinks      gRPC -> monitor, history, frames, evidence
//                    -> frames, evidence                  -> config -> sensors, monitor
//                                                         -> backup -> config, monitor, store
class Daemon {
 public:
  // Throws Error when a port or the state folder is taken.
  explicit Daemon(const Plan& file);
  ~Daemon();

  // Throws Error, and then changes nothing.
  void reload(const Plan& file);

  // Whether a probe gets as far as a reading must, through the sensors' pool and the monitor. An
  // absent device or a failed disk does not stop it: those raise alerts, and no restart cures them.
  bool is_working(Span patience);

  const Address& grpc_address() const { return rpc_->address(); }
  // Waits for the monitor's thread.
  DaemonStatus status();

 private:
  Monitor::Links links();
  void probe(std::function<void()> on_arrival);
  void measure_lag(SteadyTime now);
  void check_own_health();
  void tune_sensors_to_stays();
  void keep_evidence(const v1::Alert& alert, const std::string& sensor_id, BedPast past);
  void enact(const Plan& current, const Plan& next, const std::function<void()>& commit);
  void start_sensor(const SensorPlan& sensor);
  void serve(const Plan& plan);
  void stop();

  v1::Daemon identity_;
  Worker monitor_thread_{"monitor"};
  Worker store_thread_{"store"};
  Worker overdue_thread_{"overdue"};
  Worker history_thread_{"history"};
  Worker config_thread_{"config"};
  Worker frames_thread_{"frames"};
  Worker evidence_thread_{"evidence"};
  Worker backup_thread_{"backup"};
  bool takes_changes_ = false;  // belongs to the config thread
  bool keeps_evidence_;
  CertificateWatch certificates_;  // belongs to the config thread
  Authorizer authorizer_;
  Allowances allowances_;
  Store store_;
  // Loading it locks the state folder, so it comes before all that reads there.
  StoredState stored_;
  uint64_t last_earlier_event_ = stored_.counters.last_sequence;
  HistoryReader history_;
  Configurator configurator_;
  EvidenceStore evidence_;
  Supervisor supervisor_;
  Monitor monitor_;
  LoadShedder shedder_;      // belongs to the monitor thread
  bool is_probing_ = false;  // likewise
  Backend backend_{identity_,
                   monitor_,
                   monitor_thread_,
                   history_,
                   history_thread_,
                   configurator_,
                   config_thread_,
                   supervisor_,
                   frames_thread_,
                   evidence_,
                   evidence_thread_,
                   [this] { tune_sensors_to_stays(); },
                   [this] { return status(); }};
  Backups backups_{backend_, store_, store_thread_};  // belongs to the backup thread
  std::optional<RpcServer> rpc_;
  RunningSinks sinks_;  // belongs to the monitor thread
};

}  // namespace vitals
