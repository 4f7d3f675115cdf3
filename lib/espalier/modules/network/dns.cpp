#include "dns.h"

namespace espalier::modules::network {
namespace {

// RFC 1035, section 4.1.
constexpr size_t kHeaderSize = 12, kRecordSize = 16, kMaxLabel = 63, kMaxName = 255;
constexpr uint16_t kResponse = 0x8000, kOpcode = 0x7800, kAuthoritative = 0x0400, kRecursionDesired = 0x0100,
                   kRecursionAvailable = 0x0080;
constexpr uint16_t kTypeA = 1, kTypeAny = 255, kClassInternet = 1, kPointer = 0xC000;

uint16_t wordAt(const char* at) {
  return static_cast<uint16_t>(static_cast<uint8_t>(at[0]) << 8 | static_cast<uint8_t>(at[1]));
}

void putWords(char* at, std::initializer_list<uint32_t> words) {
  for (const uint32_t word : words) {
    *at++ = static_cast<char>(word >> 8);
    *at++ = static_cast<char>(word);
  }
}

}  // namespace

size_t answerDns(char* packet, size_t size, size_t capacity, Address address) {
  if (size < kHeaderSize) return 0;
  const uint16_t flags = wordAt(packet + 2);
  if ((flags & (kResponse | kOpcode)) || wordAt(packet + 4) != 1) return 0;

  size_t end = kHeaderSize;
  while (end < size && packet[end]) {
    const size_t label = static_cast<uint8_t>(packet[end]);
    if (label > kMaxLabel) return 0;
    end += label + 1;
  }
  if (++end - kHeaderSize > kMaxName) return 0;
  end += 4;
  if (end > size || end + kRecordSize > capacity) return 0;

  // Other types get an empty answer. An error would tell the asker that the name has no IPv4 address either.
  const uint16_t type = wordAt(packet + end - 4);
  const bool hasRecord = (type == kTypeA || type == kTypeAny) && wordAt(packet + end - 2) == kClassInternet;
  const uint32_t answerFlags = kResponse | kAuthoritative | kRecursionAvailable | (flags & kRecursionDesired);
  putWords(packet + 2, {answerFlags, 1, hasRecord, 0, 0});
  if (!hasRecord) return end;
  // It lives for 0 seconds, so that no false address follows the guest into another network.
  putWords(packet + end, {kPointer | kHeaderSize, kTypeA, kClassInternet, 0, 0, 4, address >> 16, address});
  return end + kRecordSize;
}

}  // namespace espalier::modules::network
