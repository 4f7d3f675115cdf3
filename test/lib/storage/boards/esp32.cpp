// The ESP32's slots. The layout is the size of NVS, and the entries that others have taken of it.
#define ESP_PLATFORM
#include <espalier/ports/esp32/nvs_slots.cpp>

#include <memory>
#include <utility>

#include "board.h"
#include "nvs_partition.h"

namespace board {
namespace {

Flash remembered;

void setBlob(const char* space, const std::string& key, const std::string& bytes) {
  nvs_handle_t handle;
  if (nvs_open(space, NVS_READWRITE, &handle) || nvs_set_blob(handle, key.c_str(), bytes.data(), bytes.size())) abort();
  nvs_close(handle);
}

}  // namespace

void setUp(const std::vector<uint32_t>& layout) {
  nvs::format(layout[0]);
  // The radio's calibration, and small values.
  setBlob("others", "calibration", std::string(1904, 'c'));
  for (uint32_t entries = 63; entries + 3 <= layout[1]; entries += 3) setBlob("others", std::to_string(entries), "v");
}

void installFormat1(const std::string& record) {
  for (const char* key : {"settings0", "settings1"}) setBlob("espalier", key, record);
}

void remember() {
  remembered = flash;
  nvs::remember();
}

void recall() {
  flash = remembered;
  nvs::recall();
}

}  // namespace board

namespace espalier {

using OpenFile = std::pair<std::string, std::string>;

bool filesystemIsReady() { return board::isMounted; }
FileKind fileKind(const char* path) {
  return board::isMounted && board::flash.files.count(path) ? FileKind::File : FileKind::None;
}
bool removeFile(const char* path) { return board::removeFile(path); }

bool FileReader::open(const char* path) {
  file_ = &board::flash.files.at(path);
  size_ = static_cast<uint32_t>(static_cast<std::string*>(file_)->size());
  return true;
}
size_t FileReader::read(uint32_t offset, char* buffer, size_t capacity) {
  return static_cast<std::string*>(file_)->copy(buffer, capacity, offset);
}
void FileReader::close() {}

bool FileWriter::open(const char* path, Mode) { return board::isMounted && (file_ = new OpenFile(path, "")); }
bool FileWriter::write(std::string_view bytes) { return static_cast<OpenFile*>(file_)->second.append(bytes), true; }
bool FileWriter::close() {
  const std::unique_ptr<OpenFile> file(static_cast<OpenFile*>(std::exchange(file_, nullptr)));
  return file && board::writeFile(file->first, file->second);
}

}  // namespace espalier
