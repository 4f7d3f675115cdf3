#include "receiver.h"

#include <espalier/device.h>
#include <espalier/text.h>

#include <algorithm>

#include "flasher.h"

namespace espalier::modules::update {
namespace {

constexpr size_t kMd5Digits = 32;

/// Forms that were written for other firmware have it as a field.
std::string_view wantedMd5(const Request& request) {
  const std::string_view inQuery = request.query(ESPALIER_TEXT("md5"));
  return inQuery.empty() ? text::trimmed(request.field(ESPALIER_TEXT("md5"))) : inQuery;
}

bool isMd5(std::string_view text) {
  for (const char digit : text) {
    if (text::hexValue(digit) < 0) return false;
  }
  return text.size() == kMd5Digits;
}

Text nameOf(Kind kind) { return kind == Kind::Firmware ? ESPALIER_TEXT("firmware") : ESPALIER_TEXT("filesystem"); }

Result cutShort() { return Result::invalid(ESPALIER_TEXT("the file is too short to be a whole image")); }
Result notWritten() { return Result::failed(ESPALIER_TEXT("the flash could not be written")); }

}  // namespace

Result Receiver::begin(Request& request) {
  if (done_) return {503, ESPALIER_TEXT("the device is restarting")};
  const std::string_view named = request.param(size_t{0});
  kind_ = Kind::Any;
  for (const Kind kind : {Kind::Firmware, Kind::Filesystem}) {
    if (text::equals(named, nameOf(kind))) kind_ = kind;
  }
  if (kind_ == Kind::Any && !named.empty()) return {404, ESPALIER_TEXT("the kinds are firmware and filesystem")};
  const std::string_view md5 = wantedMd5(request);
  if (!md5.empty() && !isMd5(md5)) return Result::invalid(ESPALIER_TEXT("an MD5 has 32 hexadecimal digits"));

  const std::string_view check = request.query(ESPALIER_TEXT("check"));
  onlyChecks_ = !check.empty();
  if (onlyChecks_) {
    size_ = {};
    text::parseUnsigned(check, size_.least);
    size_.most = size_.least;
  } else {
    const UploadedFile file = request.file();
    if (file.maxSize == UINT32_MAX) return Result::invalid(ESPALIER_TEXT("an image needs a Content-Length"));
    size_ = {file.minSize, file.maxSize};
  }
  received_ = 0;
  statedSize_ = {};
  return size_.most > kHeadSize ? Result::ok() : Result::invalid(ESPALIER_TEXT("no image has this size"));
}

Result Receiver::open() {
  limits_ = flasher::limits();
  if (Result result = checkImage(head_, size_, limits_, kind_); !result || onlyChecks_) return result;
  // It takes updates, so it has come up. The old firmware is about to be overwritten, or the device to restart.
  flasher::endTrial();
  // A failure is logged, and must not keep out the firmware that may mend it.
  static_cast<void>(saveNow());
  size_.most = std::min(size_.most, kind_ == Kind::Firmware ? limits_.firmwareRoom : limits_.filesystem.size);
  const Result opened = kind_ == Kind::Firmware ? flasher::open(size_.most) : beginFilesystemImage(size_.most);
  if (!opened) return opened;
  isOpen_ = true;
  flasher::beginHash();
  char start[kHeadSize];
  memcpy(start, head_, sizeof start);
  flasher::hash({start, sizeof start});
  // The superblock comes last, so that a power cut leaves nothing that mounts.
  if (kind_ == Kind::Filesystem) memset(start, 0xFF, sizeof start);
  return store({start, sizeof start}) ? Result::ok() : notWritten();
}

bool Receiver::store(std::string_view bytes) const {
  return kind_ == Kind::Firmware ? flasher::write(bytes) : writeFilesystemImage(bytes);
}

Result Receiver::write(std::string_view piece) {
  if (received_ < kHeadSize) {
    const std::string_view part(piece.data(), std::min<size_t>(piece.size(), kHeadSize - received_));
    memcpy(head_ + received_, part.data(), part.size());
    received_ += static_cast<uint32_t>(part.size());
    piece.remove_prefix(part.size());
    if (received_ < kHeadSize) return Result::ok();
    if (Result result = open(); !result) return result;
  }
  return onlyChecks_ || piece.empty() ? Result::ok() : pass(piece);
}

Result Receiver::pass(std::string_view bytes) {
  if (bytes.size() > size_.most - received_) {
    return {413, ESPALIER_TEXT("the image is larger than its place; build it with this device's flash layout")};
  }
  statedSize_.watch(received_, bytes);
  flasher::hash(bytes);
  received_ += static_cast<uint32_t>(bytes.size());
  // The last byte waits for the checks, since an ESP8266's updater cannot give up an image that it has all of.
  if (received_ == size_.most) {
    last_ = bytes.back();
    bytes.remove_suffix(1);
  }
  return store(bytes) ? Result::ok() : notWritten();
}

Result Receiver::close(Request& request, char* md5) {
  if (received_ < kHeadSize) return cutShort();
  if (onlyChecks_) return Result::ok();
  const bool statesSize = kind_ == Kind::Firmware && limits_.chip == kEsp8266;
  if (received_ < size_.least || (statesSize && !statedSize_.isReachedBy(received_))) return cutShort();
  if (Result result = checkImage(head_, {received_, received_}, limits_, kind_); !result) return result;
  flasher::endHash(md5);
  const std::string_view wanted = wantedMd5(request);
  if (!wanted.empty() && !text::equalsIgnoreCase(wanted, md5)) {
    return Result::invalid(ESPALIER_TEXT("the image does not have this MD5; upload it again"));
  }
  if (received_ == size_.most && !store({&last_, 1})) return notWritten();
  isOpen_ = false;
  if (kind_ == Kind::Firmware) return flasher::commit();
  return commitFilesystemImage({reinterpret_cast<const char*>(head_), sizeof head_});
}

void Receiver::finish(Request& request, Response& response) {
  char md5[kMd5Digits + 1] = {};
  if (const Result result = close(request, md5); !result) {
    cancel();
    return response.error(result);
  }
  Writer& out = response.json().text(ESPALIER_TEXT("{\"kind\":")).quoted(nameOf(kind_));
  if (!onlyChecks_) {
    out.text(ESPALIER_TEXT(",\"md5\":")).quoted(md5);
    done_ = true;
    restart();
  }
  out.put('}');
}

void Receiver::cancel() {
  if (isOpen_) kind_ == Kind::Firmware ? flasher::abort() : abortFilesystemImage();
  isOpen_ = false;
}

}  // namespace espalier::modules::update
