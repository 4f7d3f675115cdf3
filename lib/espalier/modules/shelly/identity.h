#pragma once

#include <espalier/modules/shelly.h>

// What the device passes itself off as.
namespace espalier::modules::shelly {

/// The setting `model` as it was at the start.
inline Model startedAs = Model::Triphase;

/// Twelve hexadecimal digits in upper case.
Writer& writeMac(Writer& out);
/// A JSON string such as "shellypro3em-a8032abe54dc".
Writer& writeDeviceId(Writer& out);
/// A JSON string. Clients take its date for the age of the firmware, and choose their calls by it.
Writer& writeFirmwareId(Writer& out);

}  // namespace espalier::modules::shelly
