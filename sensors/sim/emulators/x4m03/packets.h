#pragma once

#include "sensors/drivers/x4m03/commands.h"
#include "sensors/formats/x4/messages.h"

// The module's messages as they go on the wire.
namespace vitals::sim {

Bytes packet(x4::Acknowledge acknowledge);
Bytes packet(x4::Pong pong);
Bytes packet(x4::Event event);
Bytes packet(x4::Refusal refusal);
Bytes packet(const x4::Record& record);
Bytes packet(x4::SystemInfo item, std::string_view text);
// `elements` are packed numbers of the given type.
Bytes packet(x4::Parameter parameter, x4::ElementType type, ByteView elements);

}  // namespace vitals::sim
