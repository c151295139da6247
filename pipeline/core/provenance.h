#pragma once

namespace vitals {

// Where data really comes from, from the most real to the least. Nothing but a device may pass for
// a measurement.
enum class Provenance { device, replay, simulation };

}  // namespace vitals
