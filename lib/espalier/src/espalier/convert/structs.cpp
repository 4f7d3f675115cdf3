#include "structs.h"

#include "../json/reader.h"
#include "../lock.h"
#include "../schema/binder.h"
#include "../schema/walk.h"

namespace espalier::core {
namespace {

class BindingWriter final : public Writer {
 public:
  JsonReader reader;
  Binder binder;

 private:
  void accept(char c) override { reader.push(c, binder); }
};

void swapBytes(uint8_t* a, uint8_t* b, size_t size) {
  for (size_t i = 0; i < size; i++) {
    const uint8_t kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

}  // namespace

void writeStruct(Writer& out, const Shape& shape, const void* value, Secrets secrets) {
  Walk::ofStruct(shape, value, secrets == Secrets::Shown).writeAll(out);
}

size_t measureStruct(const Shape& shape, const void* value, Secrets secrets) {
  ByteCounter out;
  writeStruct(out, shape, value, secrets);
  return out.count;
}

bool readStruct(const CheckedShape& shape, void* value, void (*produce)(Writer&, const void*), const void* source,
                Fault& fault) {
  if (!shape.field->has(shape.area)) return fault.setAt(*shape.field, 0, 400, ESPALIER_TEXT("has no settings"));
  const bool isConfig = shape.area == kConfig;
  const Place place{shape.field, areaOf(*shape.field, schema.staged), isConfig ? stagedRoot().fallback : nullptr};

  // The binder works in the shared areas, where a request or an edit() may have its own values. They are put back.
  const Lock lock;
  swapBytes(place.value + shape.offset, static_cast<uint8_t*>(value), shape.size);
  BindingWriter out;
  out.binder.begin(place, isConfig ? Binder::Mode::Merge : Binder::Mode::Replace, Binder::Manner::Strict, fault);
  produce(out, source);
  const bool bound = out.reader.finish(out.binder);
  swapBytes(place.value + shape.offset, static_cast<uint8_t*>(value), shape.size);

  if (!out.reader.fault()) return bound;
  fault.set(400, ESPALIER_TEXT("the value is not valid JSON: "), out.reader.fault());
  fault.code = ESPALIER_TEXT("bad_json");
  return false;
}

}  // namespace espalier::core
