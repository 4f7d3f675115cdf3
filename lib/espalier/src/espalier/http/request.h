#pragma once

#include "../uri_matcher.h"
#include "connection.h"

namespace espalier {

namespace core {
class Exchange;
class Form;
}  // namespace core

/// What is known of an upload before it has all arrived.
struct UploadedFile {
  /// As the form gives it, so check it before it goes into a path. Empty when the body is the file itself.
  std::string_view name;
  /// The two are equal for a plain body, and up to 2 kB apart for a form. With no Content-Length they are 0 and
  /// UINT32_MAX.
  uint32_t minSize;
  uint32_t maxSize;
};

/// What a route's handler is asked. Its views are valid until the handler returns.
class Request {
 public:
  Method method() const { return connection_.method(); }
  /// Percent-decoded, without the query.
  std::string_view path() const { return connection_.path(); }
  /// Empty when the request has no such header, or no such query parameter.
  std::string_view header(Text name) const { return connection_.header(name); }
  std::string_view query(Text name) const { return connection_.query(name); }
  /// A named part of a `route` pattern.
  std::string_view param(std::string_view name) const { return captures_[name]; }
  /// A group of a `regex` pattern, from 0.
  std::string_view param(size_t index) const { return captures_[index]; }
  /// The whole body. One that is larger than the route's limit gets 413 before the handler runs.
  std::string_view body() const { return body_; }

  /// For an `Upload`: its file, and a text field of its form. Fields after the file are there only in `finish`.
  UploadedFile file() const;
  std::string_view field(Text name) const;

 private:
  friend class core::Exchange;

  Request(port::Connection& connection, const core::Form* form, std::string_view body)
      : connection_(connection), form_(form), body_(body) {}

  port::Connection& connection_;
  const core::Form* form_;
  std::string_view body_;
  Captures captures_;
};

}  // namespace espalier
