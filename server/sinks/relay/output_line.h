#pragma once

#include <filesystem>
#include <string>

#include "sensors/transport/io/descriptor.h"
#include "vitals/v1/hospital_config.pb.h"

namespace vitals::relay {

// A GPIO line, or the control lines of a serial port. The kernel lets go of it when the process
// ends, however that happens. Its functions throw Error, which says what to do.
class OutputLine {
 public:
  // It begins off.
  explicit OutputLine(const v1::RelayConfig& config);
  OutputLine(const OutputLine&) = delete;
  OutputLine& operator=(const OutputLine&) = delete;
  ~OutputLine();

  void set(bool is_on);

 private:
  bool try_to_set(bool is_on) const;

  bool is_gpio_;
  std::string device_;
  Descriptor descriptor_;
};

std::string device_of(const v1::RelayConfig& config);

// Many GPIO chips keep an output on when its owner dies. So under systemd the daemon notes its
// lines in $RUNTIME_DIRECTORY, and the unit has them switched off once it has ended. That needs no
// configuration, since a mistake in the file may be why no daemon follows.
void note_gpio_line(const v1::RelayConfig& config);
// Tries every line, and then throws if one failed.
void switch_off_noted_lines();

// A Raspberry Pi's kernel leaves a GPIO output as it was when its owner dies, unless told not to.
bool kernel_keeps_gpio_outputs(const std::filesystem::path& modules = "/sys/module");

}  // namespace vitals::relay
