#pragma once

#include <espalier/fields.h>
#include <espalier/modules/mqtt.h>

namespace espalier::modules::mqtt {

/// The most bytes of a topic that the device takes. The ESP8266's client cuts a longer one.
constexpr size_t kMaxTopic = 127;

/// Whether it is a number as the device writes it.
bool isId(std::string_view name);

/// The member with exactly this name, as topics mind the letter case, or the item with this id. No field when `group`
/// is no group, collection or item.
Field memberOfGroup(const Field& group, std::string_view name);

/// What the topics of one connection are made of. It changes only while the link is closed, so any task may read it.
struct Topics {
  FixedString<21> id;
  decltype(Config::base) base;
  decltype(Config::discoveryPrefix) prefix;
  Format format;
  bool discovery;

  /// Takes them from the settings.
  void renew();

  /// `<base>/<rest>`
  Writer& write(Writer& out, Text rest) const { return out.text(base).put('/').text(rest); }
  /// `<base>/<module>/<path>`
  Writer& writeOf(Writer& out, const Field& field) const;
  /// What is published for a value: itself, or as JSON its item or its module.
  Field subjectOf(const Field& field) const;
  /// Where that is published.
  Writer& writeStateOf(Writer& out, const Field& field) const;
  Writer& writeStatus(Writer& out) const;

  /// Whether the topic is one for reads, writes and commands. If so, it sets `path` to that of the API.
  bool isRequest(std::string_view topic, std::string_view& path) const;
};

extern Topics topics;

}  // namespace espalier::modules::mqtt
