#include "accounts.h"

#include <espalier/text.h>

namespace espalier::modules::auth {
namespace {

// A login lasts for a time of running. The calendar has no say, since a client or an NTP server can set it to anything.
constexpr int32_t kDayMinutes = 1440;
constexpr int32_t kLoginMinutes = 30 * kDayMinutes;

/// How long the device has run since the logins' ages were stored.
int32_t unstoredMinutes = 0;

int32_t minutesLeft(const Login& login) { return login.days * kDayMinutes - login.minutesUsed; }

void setMinutesLeft(Login& login, int32_t minutes) {
  login.days = static_cast<uint8_t>(minutes > UINT8_MAX * kDayMinutes ? UINT8_MAX : (minutes - 1) / kDayMinutes + 1);
  login.minutesUsed = static_cast<uint16_t>((kDayMinutes - minutes % kDayMinutes) % kDayMinutes);
}

/// After 4, 8, 16 … minutes, so that at least half of a short run counts, and then seldom, to spare the flash.
bool isCheckpoint(uint32_t minutesRun) {
  return minutesRun < 256 ? minutesRun >= 4 && !(minutesRun & (minutesRun - 1)) : minutesRun % 256 == 0;
}

Role roleOf(Rank rank) { return rank == Rank::Admin ? Role::Admin : Role::Viewer; }

// FAT ignores letter case, and the core finds a "+" where the path has a space.
char plain(char c) { return c == ' ' ? '+' : text::lowerCase(c); }

}  // namespace

uint32_t credentialOf(const Hex& hash) {
  Crc32 checksum;
  checksum.text(hash);
  return checksum.value() | 1;
}

Login loginFor(std::string_view name, const Hex& token) {
  Login login;
  login.name = name;
  login.hash = hashOf(token);
  // The present minute has already begun.
  setMinutesLeft(login, kLoginMinutes + unstoredMinutes + 1);
  return login;
}

bool isAdministrators(const Login& login) {
  const Account* account = named(config.accounts, login.name);
  return !login.hash.empty() && account && account->role == Rank::Admin;
}

bool addLogin(Config& next, const Login& login) {
  if (next.logins.push(login)) return true;
  const Login* older = named(next.logins, login.name);
  for (const Login& other : next.logins) {
    if (!older && !isAdministrators(other)) older = &other;
  }
  if (!older && !isAdministrators(login)) return false;
  next.logins.erase(older ? static_cast<size_t>(older - next.logins.begin()) : 0);
  return next.logins.push(login);
}

bool hasExpired(const Login& login) { return minutesLeft(login) <= unstoredMinutes; }

Result ageLogins(Login& unstored, uint32_t minutesRun) {
  unstoredMinutes++;
  bool ends = !unstored.hash.empty() && hasExpired(unstored);
  if (ends) unstored = {};
  for (const Login& login : config.logins) ends = ends || hasExpired(login);
  if (!ends && !isCheckpoint(minutesRun)) return Result::ok();

  const auto age = [](Login& login) { setMinutesLeft(login, minutesLeft(login) - unstoredMinutes); };
  const Result result = config.logins.empty() ? Result::ok() : edit([&](Config& next) {
    eraseWhere(next.logins, hasExpired);
    for (Login& login : next.logins) age(login);
  });
  if (result) {
    if (!unstored.hash.empty()) age(unstored);
    unstoredMinutes = 0;
  }
  if (ends) reconsiderAccess();
  return result;
}

template <typename Test>
Role AccountGuard::roleWhere(Test isHash) const {
  Role role = Role::Guest;
  const auto consider = [&](const Login& login) {
    const Account* account = named(config.accounts, login.name);
    if (isHash(login.hash) && account && !hasExpired(login)) role = roleOf(account->role);
  };
  for (const Login& login : config.logins) consider(login);
  consider(unstored);
  for (const Key& key : config.keys) {
    if (isHash(key.hash)) role = roleOf(key.role);
  }
  return role;
}

void AccountGuard::identify(std::string_view token, Caller& caller) {
  if (config.accounts.empty()) caller.role = Role::Admin;
  if (config.accounts.empty() || token.empty()) return;
  const Hex hash = hashOf(token);
  caller.role = roleWhere([&](const Hex& other) { return other == hash; });
  if (caller.role != Role::Guest) caller.credential = credentialOf(hash);
}

bool AccountGuard::isStillValid(uint32_t credential, Role role) {
  if (config.accounts.empty()) return role == Role::Admin && !credential;
  return role == roleWhere([=](const Hex& hash) { return credentialOf(hash) == credential; });
}

bool AccountGuard::knowsHost(std::string_view name) {
  if (text::equalsIgnoreCase(name, ESPALIER_TEXT("localhost"))) return true;
  for (const auto& host : config.hosts) {
    std::string_view known = host;
    if (known.back() == '.') known.remove_suffix(1);
    if (text::equalsIgnoreCase(known, name)) return true;
  }
  // Nobody on the internet can register a name in these domains.
  const std::string_view first = text::takeUntil(name, '.');
  const bool isLocal =
      name.empty() || text::indexInList(ESPALIER_TEXT("local lan home home.arpa internal localdomain"), name) >= 0;
  return isLocal && (!*hostName() || text::equalsIgnoreCase(first, hostName()));
}

const char* AccountGuard::unknownHostMessage() {
  return ESPALIER_TEXT("the device does not know itself by this name; use its address, and add the name to auth/hosts");
}

bool AccountGuard::protects(std::string_view path) {
  for (const auto& entry : config.protectedPaths) {
    std::string_view start = entry;
    size_t same = 0;
    while (same < start.size() && same < path.size() && plain(start[same]) == plain(path[same])) same++;
    if (same == start.size()) return true;
    if (same < path.size()) continue;
    // The path is shorter, and may still lead to the file: a folder gives its index, and a name its .gz.
    start.remove_prefix(same);
    if (start.front() == '/') start.remove_prefix(1);
    const auto leadsTo = [start](Text ending) { return text::equalsIgnoreCase(ending.first(start.size()), start); };
    if (leadsTo(ESPALIER_TEXT("index.html.gz")) || leadsTo(ESPALIER_TEXT("index.htm.gz")) ||
        leadsTo(ESPALIER_TEXT(".gz")))
      return path.size() > 1;
  }
  return false;
}

}  // namespace espalier::modules::auth
