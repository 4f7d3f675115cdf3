/** C code for `<prefix>_partOf`, which applies a Range header as RFC 9110 has it. A player needs that to seek. */
export function ranges(p: string): string {
  return `typedef struct {
  int status;
  const uint8_t* data;
  uint32_t size;
  char contentRange[40];  // empty with status 200
} ${p}_Part;

// Moves past the digits. A number that is too large for any file stays so.
static inline bool ${p}_readNumber(const char** text, uint32_t* number) {
  const char* const start = *text;
  for (*number = 0; **text >= '0' && **text <= '9'; ++*text) {
    if (*number < 400000000) *number = *number * 10 + (uint32_t)(**text - '0');
  }
  return *text != start;
}

// Anything but one range of a plain file that has not changed gives the whole file. A missing header is empty.
static inline ${p}_Part ${p}_partOf(const ${p}_Entry* entry, const char* etag, const char* range, const char* ifRange) {
  const uint32_t size = entry->size;
  ${p}_Part part = {200, entry->data, size, ""};
  if (entry->gzipped || size == 0 || strncmp(range, "bytes=", 6) != 0) return part;
  if (*ifRange && (!etag || strcmp(ifRange, etag) != 0)) return part;
  range += 6;
  uint32_t first, last;
  const bool hasFirst = ${p}_readNumber(&range, &first);
  if (*range++ != '-') return part;
  const bool hasLast = ${p}_readNumber(&range, &last);
  if (*range || (hasLast ? last < first : !hasFirst)) return part;
  if (!hasFirst) first = last < size ? size - last : 0;
  if (!hasFirst || !hasLast || last >= size) last = size - 1;
  if (first >= size) {
    part.status = 416;
    part.size = 0;
    snprintf(part.contentRange, sizeof part.contentRange, "bytes */%u", (unsigned)size);
  } else {
    part.status = 206;
    part.data += first;
    part.size = last - first + 1;
    snprintf(part.contentRange, sizeof part.contentRange, "bytes %u-%u/%u", (unsigned)first, (unsigned)last, (unsigned)size);
  }
  return part;
}
`;
}
