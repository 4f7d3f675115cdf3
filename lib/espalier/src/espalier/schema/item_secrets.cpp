#include "item_secrets.h"

#include "items.h"
#include "value.h"

namespace espalier::core::item_secrets {
namespace {

enum Unsent : uint8_t { kLeftOut = 0xFD, kSaidUnset, kSaidSet };

/// How much a staged item looks like a stored one. Each includes those before it.
enum Likeness : uint8_t {
  kNone,
  kKey,     // the first member that is neither a secret nor a boolean is the same
  kNames,   // so is every other text
  kValues,  // so is all that is no secret
  kAsRead,  // each secret came as a read gives it
};

/// Past so many items, only a secret that is sent or has `from` is certain.
constexpr size_t kMostItems = 256;

class Positions {
 public:
  bool has(size_t position) const { return bits_[position / 8] >> position % 8 & 1; }
  void add(size_t position) { bits_[position / 8] |= static_cast<uint8_t>(1 << position % 8); }

 private:
  uint8_t bits_[kMostItems / 8] = {};
};

bool isPresent(const Field& field, const uint8_t* value) { return presenceOf(field, value) == Presence::Present; }

/// The array of these items, which lies in no other array.
struct List {
  List(const Field& item, void* settings) : stride(item.size()) {
    const Field& array = *item.parent();
    first = static_cast<uint8_t*>(settings);
    for (const Field* outer = &array; outer; outer = outer->parent()) first += outer->offset();
    size = itemCount(array, first);
    // On the stage, what is being written is marked as present only when it ends.
    const uint8_t* value = first;
    for (const Field* outer = &array; outer && settings == schema.live; outer = outer->parent()) {
      if (!isPresent(*outer, value)) size = 0;
      value -= outer->offset();
    }
  }
  uint8_t* operator[](size_t position) const { return first + position * stride; }

  uint8_t* first;
  size_t stride;
  size_t size;
};

bool isUnsent(const Field& member, const uint8_t* item) {
  return member.has(kSecret) && item[member.offset()] >= kLeftOut;
}
bool isSet(const Field& secret, const uint8_t* item) {
  return isPresent(secret, item + secret.offset()) && item[secret.offset()];
}
bool isSame(const Field& member, const uint8_t* a, const uint8_t* b) {
  return isSameValue(member, a + member.offset(), b + member.offset());
}

class Matcher {
 public:
  Matcher(const Field& item, Fault& fault)
      : item_(item), fault_(fault), staged_(item, schema.staged), stored_(item, schema.live) {
    for (const Field& member : item) {
      if (!key_ && !member.has(kSecret) && member.kind() != Kind::Bool) key_ = &member;
    }
  }

  bool matchAll() {
    const bool isTooLong = staged_.size > kMostItems || stored_.size > kMostItems;
    // The closest pairs go first, so that an edited item cannot take what belongs to an unchanged one.
    for (uint8_t least = kAsRead; least > kNone && !isTooLong; least--) {
      for (size_t position = 0; position < staged_.size; position++) {
        if (!matched_.has(position) && !match(position, static_cast<Likeness>(least))) return false;
      }
    }
    for (size_t position = 0; position < staged_.size; position++) {
      if (!fillAsNew(staged_[position], isTooLong)) return false;
    }
    return true;
  }

  /// The path names the stored item, unless what is sent looks like another, or like a new one.
  bool matchInPlace(uint8_t* item) {
    const uint8_t* own = stored_.first + (item - staged_.first);
    const Likeness likeness = likenessOf(item, own);
    bool isCertain = isPresent(item_, own) && (likeness >= kNames || saysItKeeps(item, own));
    for (size_t other = 0; other < stored_.size; other++)
      isCertain = isCertain && likenessOf(item, stored_[other]) <= likeness;
    if (!isCertain) return fillAsNew(item, hasSecret(own));
    fill(item, own);
    return true;
  }

  bool matchById(uint8_t* item) {
    const ItemList staged(*item_.parent(), schema.staged);
    const ItemList stored(*item_.parent());
    const size_t slot = stored.slotWith(staged.idIn(static_cast<size_t>(item - staged_.first) / item_.size()));
    if (slot == kNoSlot) return fillAsNew(item, false);
    fill(item, stored.item(slot));
    return true;
  }

  bool matchAllById() {
    for (size_t position = 0; position < staged_.size; position++) {
      if (!matchById(staged_[position])) return false;
    }
    return true;
  }

 private:
  bool isName(const Field& member) const {
    return &member == key_ || (member.kind() == Kind::String && !member.has(kSecret));
  }

  Likeness likenessOf(const uint8_t* item, const uint8_t* stored) const {
    if (!isPresent(item_, item) || !isPresent(item_, stored)) return kNone;
    Likeness likeness = kAsRead;
    for (const Field& member : item_) {
      const bool isSecret = member.has(kSecret);
      const uint8_t asRead = isSecret && isSet(member, stored) ? kSaidSet : kSaidUnset;
      if (isSecret ? item[member.offset()] == asRead : isSame(member, item, stored)) continue;
      const Likeness most = isSecret ? kValues : &member == key_ ? kNone : isName(member) ? kKey : kNames;
      if (most < likeness) likeness = most;
    }
    return likeness;
  }

  template <typename Test>
  bool anyMember(Test test) const {
    for (const Field& member : item_) {
      if (test(member)) return true;
    }
    return false;
  }

  bool hasSecret(const uint8_t* stored) const {
    return isPresent(item_, stored) && anyMember([=](const Field& m) { return m.has(kSecret) && isSet(m, stored); });
  }

  /// Whether the item has `{"set": true}` for every secret that it would get.
  bool saysItKeeps(const uint8_t* item, const uint8_t* stored) const {
    return !anyMember(
        [=](const Field& m) { return isUnsent(m, item) && isSet(m, stored) != (item[m.offset()] == kSaidSet); });
  }

  /// Looks for an unclaimed stored item that is at least so like the staged one. False when it has to be refused.
  bool match(size_t position, Likeness least) {
    uint8_t* item = staged_[position];
    size_t first = 0;
    while (first < stored_.size && (claimed_.has(first) || likenessOf(item, stored_[first]) < least)) first++;
    if (first == stored_.size) return true;

    if (least >= kValues ? isCertainTwin(item, first, least) : isCertainEdit(item, first, least)) {
      fill(item, stored_[first]);
      matched_.add(position);
      claimed_.add(first);
      return true;
    }
    // An item that brings all its secrets stays unmatched, since it may be the one that another claims to be.
    if (!anyMember([=](const Field& member) { return isUnsent(member, item); })) return true;
    bool mayHaveSecret = false;
    for (size_t other = first; other < stored_.size; other++) {
      if (!claimed_.has(other) && likenessOf(item, stored_[other]) >= least)
        mayHaveSecret = mayHaveSecret || hasSecret(stored_[other]);
    }
    return fillAsNew(item, mayHaveSecret);
  }

  struct Claimants {
    size_t count = 0;
    bool anyBringsSecret = false;
  };

  Claimants claimantsOf(const uint8_t* stored, Likeness least) const {
    Claimants claimants;
    for (size_t position = 0; position < staged_.size; position++) {
      const uint8_t* item = staged_[position];
      if (matched_.has(position) || likenessOf(item, stored) < least) continue;
      claimants.count++;
      if (anyMember([=](const Field& m) { return m.has(kSecret) && !isUnsent(m, item); }))
        claimants.anyBringsSecret = true;
    }
    return claimants;
  }

  /// Items that only their secrets tell apart go by their order, as long as all of them come back unchanged.
  bool isCertainTwin(const uint8_t* item, size_t first, Likeness least) const {
    size_t twins = 0;
    bool secretsDiffer = false;
    for (size_t other = first; other < stored_.size; other++) {
      if (claimed_.has(other) || likenessOf(item, stored_[other]) < least) continue;
      twins++;
      secretsDiffer = secretsDiffer || !isSameValue(item_, stored_[first], stored_[other]);
    }
    const Claimants claimants = claimantsOf(stored_[first], least);
    return secretsDiffer ? claimants.count == twins && !claimants.anyBringsSecret : claimants.count <= twins;
  }

  /// What is still the same has to tell the item from all others, in both lists.
  bool isCertainEdit(const uint8_t* item, size_t first, Likeness least) const {
    if (claimantsOf(stored_[first], least).count > 1) return false;
    if (least == kKey && !saysItKeeps(item, stored_[first])) return false;
    for (size_t other = 0; other < stored_.size; other++) {
      const uint8_t* rival = stored_[other];
      if (other == first || !isPresent(item_, rival)) continue;
      if (likenessOf(item, rival) >= least) return false;
      const auto isShared = [&](const Field& member) { return isName(member) && isSame(member, item, rival); };
      if (least == kKey && !claimed_.has(other) && anyMember(isShared)) return false;
    }
    return true;
  }

  void fill(uint8_t* item, const uint8_t* stored) const {
    for (const Field& member : item_) {
      if (isUnsent(member, item)) memcpy(item + member.offset(), stored + member.offset(), member.size());
    }
  }

  /// Gives the defaults, or asks for a secret that the item says it has, or has left out and may have.
  bool fillAsNew(uint8_t* item, bool mayHaveSecret) const {
    if (!isPresent(item_, item)) return true;
    for (const Field& member : item_) {
      if (!isUnsent(member, item)) continue;
      uint8_t* secret = item + member.offset();
      if (*secret == kSaidSet || (*secret == kLeftOut && mayHaveSecret)) {
        return fault_.setAt(item_, static_cast<size_t>(item - static_cast<uint8_t*>(schema.staged)), 409,
                            ESPALIER_TEXT("send its secret again: it is not certain which stored item this is"));
      }
      flash::copy(secret, item_.rule<uint8_t>() + member.offset(), member.size());
    }
    return true;
  }

  const Field& item_;
  const Field* key_ = nullptr;
  Fault& fault_;
  const List staged_;
  const List stored_;
  Positions matched_;  // of the staged items
  Positions claimed_;  // of the stored ones
};

}  // namespace

void begin(const Field& item, uint8_t* value) {
  for (const Field& member : item) {
    if (member.has(kSecret)) value[member.offset()] = kLeftOut;
  }
}

void noteMarker(uint8_t* value, bool isSet) {
  if (*value >= kLeftOut) *value = isSet ? kSaidSet : kSaidUnset;
}

bool copyFrom(const Field& secret, uint8_t* value, double position) {
  const Field& item = *secret.parent();
  const List stored(item, schema.live);
  if (isItem(item) || position < 0 || position >= static_cast<double>(stored.size)) return false;
  const auto whole = static_cast<size_t>(position);
  if (static_cast<double>(whole) != position || !isPresent(item, stored[whole])) return false;
  memcpy(value, stored[whole] + secret.offset(), secret.size());
  return true;
}

bool endArray(const Field& item, Fault& fault) {
  Matcher matcher(item, fault);
  return isItem(item) ? matcher.matchAllById() : matcher.matchAll();
}

bool endItem(const Field& item, uint8_t* value, Fault& fault) {
  Matcher matcher(item, fault);
  return isItem(item) ? matcher.matchById(value) : matcher.matchInPlace(value);
}

}  // namespace espalier::core::item_secrets
