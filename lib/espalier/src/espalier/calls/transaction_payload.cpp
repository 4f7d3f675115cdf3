// The part of a transaction that reads its body, and binds it to the target.
#include "transaction.h"

namespace espalier::core {

bool Transaction::refuseBadJson() {
  if (!reader_.fault()) return false;  // the binder has refused, and said why
  fault.set(400, nullptr);
  fault.code = ESPALIER_TEXT("bad_json");
  BufferWriter out(fault.message);
  out.text(ESPALIER_TEXT("the body is not valid JSON at byte ")).integer(reader_.position());
  out.put(':').put(' ').text(reader_.fault());
  return false;
}

bool Transaction::refuseOverflow() {
  const Field& field = target().field();
  if (!resolution_.isComplete() || !(target().isCommand() || target().isWritable()) || field.has(kOutgrowsTape))
    return fault.set(413, ESPALIER_TEXT("the body is too large for this route; send a large value to /api/config"));
  if (field.hasMembers()) return resolution_.refuse(fault, 400, ESPALIER_TEXT("takes nothing this large"));
  return fault.setAt(field, target().offset(), 400, ESPALIER_TEXT("must be "), field.expected());
}

bool Transaction::pushToTape(char c) {
  if (body_ == Body::Unknown) {
    if (markSize_ < 3 && c == flash::byte(ESPALIER_TEXT("\xEF\xBB\xBF") + markSize_)) return ++markSize_;
    const bool startsLikeMark = markSize_ % 3 != 0;
    if (isBlank(c) && !startsLikeMark) return reader_.push(c, tape_);
    body_ = (c == '{' || c == '[' || c == '"') && !startsLikeMark ? Body::Json : Body::Word;
    if (body_ == Body::Word) tape_.accept({Token::BeginString});
    for (size_t i = 0; startsLikeMark && i < markSize_; i++) pushToTape(flash::byte(ESPALIER_TEXT("\xEF\xBB") + i));
  }
  if (body_ == Body::Overflow) return true;
  if (body_ == Body::Word && c == 0) return fault.set(400, ESPALIER_TEXT("the body has a NUL; send it as UTF-8"));
  if (body_ == Body::Json ? reader_.push(c, tape_) : tape_.accept({Token::Piece, {&c, 1}})) return true;
  body_ = Body::Overflow;
  return !reader_.fault();
}

bool Transaction::push(std::string_view bytes) {
  if (kUsesCollections) nameItems();
  for (const char c : bytes) {
    if (!(body_ == Body::Config ? reader_.push(c, binder_) : pushToTape(c))) return refuseBadJson();
  }
  return true;
}

bool Transaction::endBody() {
  if (body_ == Body::Config) return reader_.finish(binder_) || refuseBadJson();
  if (body_ == Body::Json) return reader_.finish(tape_) || refuseBadJson();
  return body_ == Body::Unknown || (body_ == Body::Word && tape_.accept({Token::EndString})) || refuseOverflow();
}

bool Transaction::playWord(std::string_view word, const Field& field) {
  Event number{Token::Number};
  if (equals(word, ESPALIER_TEXT("null"))) return binder_.accept({Token::Null});
  if (field.kind() < Kind::Choice && readNumber(word, number.number)) return binder_.accept(number);
  // Whatever it is, it is no JSON string.
  if (declaredJson_ && field.kind() == Kind::String) return binder_.accept(number);
  return binder_.accept({Token::BeginString}) && binder_.accept({Token::Piece, word}) &&
         binder_.accept({Token::EndString});
}

/// Binds the value at `position`. A command with one argument takes that argument alone too, and one with none a null.
bool Transaction::playValue(const Envelope& envelope, size_t position) {
  const Field& field = target().field();
  const std::string_view word = body_ == Body::Word ? trimmed(envelope.textAt(0)) : std::string_view();
  const bool isCommand = target().isCommand();
  const Token token = tape_.tokenAt(position);
  const bool isLoneArgument = isCommand && field.count() == 1 && token != Token::BeginObject;
  if (isCommand && field.count() == 0 && (token == Token::Null || equals(word, ESPALIER_TEXT("null")))) {
    return binder_.accept({Token::BeginObject}) && binder_.accept({Token::EndObject});
  }
  if (isLoneArgument) {
    char name[JsonReader::kMaxKey];
    binder_.accept({Token::BeginObject});
    binder_.accept({Token::Key, {name, Text(field.begin()->name()).copyTo(name, sizeof name)}});
  }
  const bool bound =
      body_ == Body::Word ? playWord(word, isLoneArgument ? *field.begin() : field) : tape_.play(position, &binder_);
  return bound && (!isLoneArgument || binder_.accept({Token::EndObject}));
}

bool Transaction::bind(Envelope& envelope) {
  const Field& field = target().field();
  binder_.begin(target().place(), Binder::Mode::Replace, Binder::Manner::Lenient, fault);
  if (!envelope.isObject() && !tape_.empty()) return playValue(envelope, 0);
  if (tape_.empty() && !target().isCommand())
    return resolution_.refuse(fault, 400, ESPALIER_TEXT("send the new value as the body"));

  for (Envelope::Member member; envelope.next(member);) {
    if (indexInList(ESPALIER_TEXT("value data"), member.key) < 0) continue;
    if (field.hasMembers() && findMember(field, member.key, Naming::AnyCase)) continue;
    envelope.take(member);
    Envelope::Member other;
    if (envelope.next(other)) return resolution_.refuse(fault, 400, ESPALIER_TEXT("is not a known name"), other.key);
    return playValue(envelope, member.value);
  }
  return envelope.playRest(binder_);
}

}  // namespace espalier::core
