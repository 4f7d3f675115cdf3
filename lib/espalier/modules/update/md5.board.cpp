#include <MD5Builder.h>

#include "flasher.h"

namespace espalier::modules::update::flasher {
namespace {

MD5Builder md5;

}  // namespace

void beginHash() { md5.begin(); }

// A piece is one TCP segment, and older cores take no pointer to const.
void hash(std::string_view bytes) {
  md5.add(reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data())), static_cast<uint16_t>(bytes.size()));
}

void endHash(char* digits) {
  md5.calculate();
  md5.getChars(digits);
}

}  // namespace espalier::modules::update::flasher
