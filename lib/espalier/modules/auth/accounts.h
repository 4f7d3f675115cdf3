#pragma once

#include <espalier/modules/auth.h>
#include <espalier/text.h>

#include "secrets.h"

// The stored accounts, logins and API tokens.
namespace espalier::modules::auth {

/// The entry with this name, in any letter case, or null.
template <typename List>
auto named(List& list, std::string_view name) -> decltype(list.begin()) {
  for (auto& entry : list) {
    if (text::equalsIgnoreCase(entry.name, name)) return &entry;
  }
  return nullptr;
}

template <typename List, typename Test>
void eraseWhere(List& list, Test test) {
  for (size_t i = list.size(); i > 0; i--) {
    if (test(list[i - 1])) list.erase(i - 1);
  }
}

/// The number that stands for a login or an API token in `Caller::credential`.
uint32_t credentialOf(const Hex& hash);

Login loginFor(std::string_view name, const Hex& token);

bool isAdministrators(const Login& login);

/// Adds a login. With no room it replaces the user's own oldest, or a viewer's, or else the oldest of all. A viewer's
/// never replaces an administrator's, and then is not added.
bool addLogin(Config& next, const Login& login);

bool hasExpired(const Login& login);

/// Call it once a minute. It ends the logins that have expired, and now and then stores the age of the others.
Result ageLogins(Login& unstored, uint32_t minutesRun);

/// Tells who a token stands for, and what the device answers to.
class AccountGuard final : public Guard {
 public:
  void identify(std::string_view token, Caller& caller) override;
  bool isStillValid(uint32_t credential, Role role) override;
  bool knowsHost(std::string_view name) override;
  const char* unknownHostMessage() override;
  bool stateIsPublic() override { return config.publicState; }
  bool protects(std::string_view path) override;

  /// A login that could not be stored. The owner needs one to mend a full or broken filesystem.
  Login unstored;

 private:
  /// The role of the login or the API token whose hash passes the test. Guest when there is none.
  template <typename Test>
  Role roleWhere(Test isHash) const;
};

}  // namespace espalier::modules::auth
