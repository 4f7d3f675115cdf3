#pragma once

// The terminal on the serial port.
namespace espalier::modules::console::serial {

/// Returns whether anything happened.
bool serve(bool isWanted);

/// Whether the terminal prints the lines of the log that come now. From any task.
bool printsLog();

}  // namespace espalier::modules::console::serial
