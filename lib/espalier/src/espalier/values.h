#pragma once

#include <stddef.h>
#include <stdint.h>

#include <initializer_list>
#include <string_view>
#include <type_traits>
#include <utility>

// The types that generated structs are made of. None of them allocates. The core relies on their layout.
namespace espalier {

/// UTF-8 text of at most `Capacity` bytes, always NUL-terminated.
template <size_t Capacity>
struct FixedString {
  constexpr FixedString() = default;
  constexpr FixedString(const char* text) { assign(text ? text : ""); }
  constexpr FixedString(std::string_view text) { assign(text); }
  /// From an Arduino `String`, a `std::string`, or a FixedString of another size.
  template <typename T, typename = decltype(std::declval<const T&>().c_str() + std::declval<const T&>().length())>
  constexpr FixedString(const T& text) {
    assign({text.c_str(), text.length()});
  }

  /// Returns false when the text had to be cut, which happens between characters.
  constexpr bool assign(std::string_view text) {
    size_t size = text.size() < Capacity ? text.size() : Capacity;
    while (size && size < text.size() && (text[size] & 0xC0) == 0x80) size--;
    for (size_t i = 0; i <= Capacity; i++) bytes[i] = i < size ? text[i] : '\0';
    return size == text.size();
  }

  constexpr const char* c_str() const { return bytes; }
  constexpr std::string_view view() const { return bytes; }
  constexpr size_t length() const { return view().size(); }
  constexpr bool empty() const { return bytes[0] == 0; }
  constexpr operator std::string_view() const { return view(); }
  constexpr bool operator==(std::string_view other) const { return view() == other; }
  constexpr bool operator!=(std::string_view other) const { return view() != other; }

  char bytes[Capacity + 1] = {};
};

/// An address such as "192.168.1.20".
struct Ipv4 : FixedString<15> {
  using FixedString::FixedString;

  /// One of the four numbers, from the left.
  constexpr uint8_t operator[](size_t index) const {
    int value = 0;
    for (const char c : view()) {
      if (c == '.' && index-- == 0) break;
      value = c == '.' ? 0 : value * 10 + (c - '0');
    }
    return static_cast<uint8_t>(value);
  }
};

/// A colour such as "#ff8800".
struct Color : FixedString<7> {
  using FixedString::FixedString;

  /// As 0xRRGGBB.
  constexpr uint32_t rgb() const {
    uint32_t value = 0;
    for (size_t i = 1; i < 7; i++)
      value = value << 4 | static_cast<uint32_t>((bytes[i] & 15) + (bytes[i] > '9' ? 9 : 0));
    return value;
  }
  constexpr uint8_t red() const { return static_cast<uint8_t>(rgb() >> 16); }
  constexpr uint8_t green() const { return static_cast<uint8_t>(rgb() >> 8); }
  constexpr uint8_t blue() const { return static_cast<uint8_t>(rgb()); }
};

/// A time of day such as "06:30".
struct TimeOfDay : FixedString<5> {
  using FixedString::FixedString;
  constexpr TimeOfDay() : FixedString("00:00") {}
  /// Counts on past the hour and around the clock, so `TimeOfDay(0, minutes)` takes any minutes since midnight.
  constexpr TimeOfDay(int hour, int minute) {
    const int inDay = ((hour * 60 + minute) % 1440 + 1440) % 1440;
    const int digits[] = {inDay / 600, inDay / 60 % 10, ':' - '0', inDay % 60 / 10, inDay % 10};
    for (size_t i = 0; i < 5; i++) bytes[i] = static_cast<char>('0' + digits[i]);
  }

  constexpr int hour() const { return (bytes[0] & 15) * 10 + (bytes[1] & 15); }
  constexpr int minute() const { return (bytes[3] & 15) * 10 + (bytes[4] & 15); }
  /// Since midnight: 0 to 1439.
  constexpr int minuteOfDay() const { return hour() * 60 + minute(); }
};

/// Up to `Capacity` items.
template <typename T, size_t Capacity>
struct FixedArray {
  constexpr FixedArray() = default;
  constexpr FixedArray(std::initializer_list<T> list) {
    for (const T& item : list) push(item);
  }

  /// Returns false when the array is full.
  constexpr bool push(const T& item) {
    if (full()) return false;
    items[count++] = item;
    return true;
  }
  constexpr void erase(size_t index) {
    if (index >= count) return;
    for (count--; index < count; index++) items[index] = items[index + 1];
  }
  constexpr void clear() { count = 0; }

  constexpr size_t size() const { return count; }
  constexpr bool empty() const { return count == 0; }
  constexpr bool full() const { return count == Capacity; }
  constexpr T& operator[](size_t index) { return items[index]; }
  constexpr const T& operator[](size_t index) const { return items[index]; }
  constexpr T* begin() { return items; }
  constexpr T* end() { return items + count; }
  constexpr const T* begin() const { return items; }
  constexpr const T* end() const { return items + count; }

  T items[Capacity] = {};
  uint16_t count = 0;
};

enum class Weekday : uint8_t { Mon, Tue, Wed, Thu, Fri, Sat, Sun };

/// Any options of an enum, each at most once.
template <typename T, size_t Capacity>
struct Flags : FixedArray<T, Capacity> {
  constexpr Flags() = default;
  constexpr Flags(std::initializer_list<T> list) {
    for (const T option : list) add(option);
  }

  constexpr bool has(T option) const { return indexOf(option) < this->size(); }
  /// Of weekdays, by the `tm_wday` of a `struct tm`: 0 is Sunday.
  template <typename Day = T, typename = std::enable_if_t<std::is_same_v<Day, Weekday>>>
  constexpr bool has(int wday) const {
    return wday >= 0 && wday < 7 && has(static_cast<T>((wday + 6) % 7));
  }
  /// Returns false when the schema's `.max()` leaves no room for it.
  constexpr bool add(T option) { return has(option) || FixedArray<T, Capacity>::push(option); }
  constexpr bool push(T option) { return add(option); }
  constexpr void remove(T option) { this->erase(indexOf(option)); }

 private:
  constexpr size_t indexOf(T option) const {
    size_t index = 0;
    while (index < this->size() && (*this)[index] != option) index++;
    return index;
  }
};

using Weekdays = Flags<Weekday, 7>;

namespace core {
enum class Presence : uint8_t { Absent, Null, Present };
}

/// A value that may be missing: `.optional()` or `.nullable()`. Where a schema allows both, `reset()` leaves the value
/// out and `= nullptr` makes it null; otherwise they mean the same.
template <typename T>
struct Optional {
  constexpr Optional() = default;
  constexpr Optional(std::nullptr_t) : presence(core::Presence::Null) {}
  template <typename U, typename = std::enable_if_t<std::is_convertible_v<const U&, T>>>
  constexpr Optional(const U& given) : value(static_cast<T>(given)), presence(core::Presence::Present) {}

  constexpr explicit operator bool() const { return presence == core::Presence::Present; }
  constexpr T& operator*() { return value; }
  constexpr const T& operator*() const { return value; }
  constexpr T* operator->() { return &value; }
  constexpr const T* operator->() const { return &value; }
  constexpr T valueOr(const T& other) const { return *this ? value : other; }
  /// A value that is missing equals `nullptr` and nothing else.
  constexpr bool operator==(std::nullptr_t) const { return !*this; }
  template <typename U>
  constexpr bool operator==(const U& other) const {
    return *this && value == other;
  }
  template <typename U>
  constexpr bool operator!=(const U& other) const {
    return !operator==(other);
  }
  constexpr void reset() { *this = Optional(); }

  T value = {};
  core::Presence presence = core::Presence::Absent;
};

}  // namespace espalier
