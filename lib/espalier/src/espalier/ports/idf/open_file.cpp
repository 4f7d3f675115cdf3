#if defined(ESP_PLATFORM) && !defined(ARDUINO)

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

#include "board.h"

namespace espalier::port {

bool OpenFile::open(const char* path, int flags) {
  close();
  if (isMounted()) descriptor_ = ::open(FullPath(path), flags, 0666);
  if (descriptor_ >= 0) next_ = std::exchange(first_, this);
  return descriptor_ >= 0;
}

bool OpenFile::openToRead(const char* path, uint32_t& length) {
  close();
  struct stat status;
  if (!isMounted() || stat(FullPath(path), &status) != 0 || !S_ISREG(status.st_mode)) return false;
  length = static_cast<uint32_t>(status.st_size);
  return open(path, O_RDONLY);
}

size_t OpenFile::readAt(uint32_t offset, char* buffer, size_t capacity) {
  if (descriptor_ < 0 || lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) return 0;
  const ssize_t count = read(descriptor_, buffer, capacity);
  return count > 0 ? static_cast<size_t>(count) : 0;
}

bool OpenFile::create(const char* path) { return open(path, O_WRONLY | O_CREAT | O_TRUNC); }

bool OpenFile::write(const char* bytes, size_t size) {
  return descriptor_ >= 0 && ::write(descriptor_, bytes, size) == static_cast<ssize_t>(size);
}

bool OpenFile::close() {
  if (descriptor_ < 0) return false;
  OpenFile** link = &first_;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
  return ::close(std::exchange(descriptor_, -1)) == 0;
}

}  // namespace espalier::port

#endif
