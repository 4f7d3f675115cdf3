#include "sources.h"

#include "../storage/settings.h"
#include "../sync/locks.h"

namespace espalier::core {

WalkSource::WalkSource(const Walk& walk) : walk_(walk), generation_(settings::generation()) {
  walk_.read(StateCopy::Published);
}

size_t WalkSource::read(char* buffer, size_t capacity) {
  if (walk_.done()) return 0;
  const DataLock lock;
  if (generation_ != settings::generation()) return kBroken;
  return steps_.read(walk_, buffer, capacity);
}

size_t DocumentSource::read(char* buffer, size_t capacity) {
  size_t size = 0;
  while (size < capacity && document_.size) {
    while (runs_[depth_].next == runs_[depth_].end) depth_--;
    const uint32_t slice = flash::load(document_.slices[runs_[depth_].next]);
    if (slice & Document::kRepeat) {
      const uint32_t first = (slice - Document::kRepeat) >> 12;
      runs_[depth_++].next++;
      runs_[depth_] = {first, first + (slice & 0xFFF)};
      continue;
    }
    const size_t rest = (slice & 0xFFF) - sentOfSlice_;
    const auto count = static_cast<uint32_t>(rest < capacity - size ? rest : capacity - size);
    flash::copy(buffer + size, document_.pool + (slice >> 12) + sentOfSlice_, count);
    size += count;
    document_.size -= count;
    sentOfSlice_ = count == rest ? 0 : sentOfSlice_ + count;
    runs_[depth_].next += count == rest;
  }
  return size;
}

}  // namespace espalier::core
