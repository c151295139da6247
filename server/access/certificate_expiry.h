#pragma once

#include <map>
#include <string>

#include "pipeline/beds/alert.h"
#include "vitals/v1/daemon_config.pb.h"

namespace vitals {

// By the setting that names the file, such as "grpc.tls.certificate".
using CertificateExpiries = std::map<std::string, WallTime>;

// Of every certificate file that the configuration names. Throws Error.
CertificateExpiries read_certificate_expiries(const v1::DaemonConfig& config);

// Holds from 30 days before the first of them, and with medium priority from 7 days before.
Finding judge_expiries(const CertificateExpiries& expiries, WallTime now);

}  // namespace vitals
