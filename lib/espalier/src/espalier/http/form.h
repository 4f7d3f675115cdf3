#pragma once

#include "response.h"

namespace espalier::core {

bool isMultipart(Text contentType);

/// Reads a body of multipart/form-data (RFC 7578) as it arrives, however it is split. The content of its one file
/// passes through. Its other fields are kept in a buffer that the port lends.
class Form {
 public:
  /// The most that a form may have besides its file's content.
  static constexpr uint32_t kMaxEnvelope = 2048;

  /// Whether a request's body comes in parts. curl adds its boundary to any type that it is told to send.
  static bool isAnnouncedBy(std::string_view contentType);

  Form(port::Connection& connection, std::string_view contentType);

  /// Takes from the front of `bytes`, and returns what is the file's of that, which may be nothing.
  std::string_view read(std::string_view& bytes);
  /// Tells that the body has ended.
  void finish();

  bool failed() const { return fault_ != Fault::None; }
  void refuse(Response& response) const;

  /// Of the fields so far. A name has any letter case.
  std::string_view field(Text name) const;
  std::string_view fileName() const;
  /// The bytes of the body that are not the file's, if nothing but the closing boundary follows the file.
  uint32_t leastEnvelope() const { return leastEnvelope_; }

 private:
  enum class State : uint8_t { Preamble, Boundary, Headers, Field, File, Epilogue };
  enum class Fault : uint8_t { None, NoMemory, NoBoundary, Malformed, Unfinished, NoFile, SecondFile, TooLarge };

  std::string_view takeContent(std::string_view& bytes);
  void endPart();
  void addToLine(char c);
  void endLine();
  void readDisposition(std::string_view value);
  bool count(size_t size);
  void keep(std::string_view text);
  void fail(Fault fault);

  // The delimiter, then a name and a value for each part with a NUL after each, then the line that is being read.
  char* buffer_;
  uint32_t size_ = 0;  // without the line
  uint32_t lineSize_ = 0;
  uint32_t envelope_ = 0;
  uint32_t leastEnvelope_ = 0;
  uint8_t delimiterSize_ = 0;
  uint8_t matched_ = 0;  // bytes of the delimiter that are held back
  State state_ = State::Preamble;
  State afterHeaders_ = State::Headers;  // Field or File, once the part has named itself
  Fault fault_ = Fault::None;
};

}  // namespace espalier::core
