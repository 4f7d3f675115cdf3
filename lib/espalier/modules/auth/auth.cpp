#include <espalier/clock.h>
#include <espalier/log.h>
#include <espalier/text.h>

#include "accounts.h"
#include "long_press.h"
#include "throttle.h"

namespace espalier::modules::auth {
namespace {

constexpr uint32_t kMinuteMs = 60000;

Result unknownName() { return {404, ESPALIER_TEXT("there is none of this name")}; }
Result takenName() { return Result::conflict(ESPALIER_TEXT("is taken")); }
Result noRoom() { return Result::conflict(ESPALIER_TEXT("there is no room for more; remove one first")); }
Result unclaimed() { return Result::conflict(ESPALIER_TEXT("make the first administrator before this")); }

bool everyLogin(const Login&) { return true; }
bool noLogin(const Login&) { return false; }

class Auth final : public Module {
  Result setup() override {
    setGuard(guard_);
    watchesButton_ = config.resetButton;
    if (watchesButton_) hardware::prepareButton();
    publish();
    return Result::ok();
  }

  void loop() override {
    stretcher_.advance();
    if (watchesButton_ && press_.update(hardware::buttonIsDown(), nowMs())) eraseAccounts();
    if (nowMs() - minuteAt_ < kMinuteMs) return;
    minuteAt_ += kMinuteMs;
    const Result aged = ageLogins(guard_.unstored, ++minutes_);
    if (!aged) logLine(LogLevel::Warning, aged.message());
  }

  void onChange() override {
    publish();
    if (changed(config.publicState) && !config.publicState) reconsiderAccess();
  }

  // Here and not only in onChange, so that a path is protected from the moment of the answer.
  Result check(const Config& next) override {
    if (!next.protectedPaths.empty()) guard_.protectsFiles.store(true);
    return Result::ok();
  }

  /// An edit that takes rights away. It also ends the logins that `ends` picks, be they stored or only in RAM.
  template <typename Test, typename Change>
  Result revoke(Test ends, Change change) {
    const Result result = edit([&](Config& next) {
      eraseWhere(next.logins, ends);
      change(next);
    });
    if (!result) return result;
    if (ends(guard_.unstored)) guard_.unstored = {};
    reconsiderAccess();
    return result;
  }

  void publish() {
    guard_.protectsFiles.store(!config.protectedPaths.empty());
    state = {};
    state.claimed = !config.accounts.empty();
    for (const Account& account : config.accounts) state.users.push({account.name, account.role});
    for (const Key& key : config.keys) state.tokens.push({key.name, key.role});
  }

  void eraseAccounts() {
    const Result result = revoke(everyLogin, [](Config& next) {
      next.accounts.clear();
      next.keys.clear();
    });
    logLine(LogLevel::Warning,
            result ? ESPALIER_TEXT("the accounts have been erased, and the device is open") : result.message());
  }

  /// True on the first call for a request, after which it is called again until it answers.
  bool isNewRequest() {
    if (request_ == caller().request) return false;
    request_ = caller().request;
    hasPassed_ = isHashing_ = false;
    return true;
  }

  /// Succeeds once the password is known to be the account's. No account takes as long as a wrong password.
  Result verify(const Account* account, std::string_view password, int refusal) {
    if (isNewRequest()) {
      const uint16_t seconds = throttle_.tryNow(caller().address, uptimeMs());
      if (seconds) return Result::wait(seconds, ESPALIER_TEXT("too many wrong passwords; wait a moment"));
      stretcher_.begin(password, account ? account->salt : Hex(), account ? account->rounds : Stretcher::kRounds);
    }
    if (hasPassed_) return Result::ok();
    if (!stretcher_.done()) return Result::later();
    if (!account || account->hash != stretcher_.hash())
      return {refusal, ESPALIER_TEXT("the name or the password is wrong")};
    throttle_.forgive(caller().address, uptimeMs());
    hasPassed_ = true;
    return Result::ok();
  }

  /// True once the stretcher has the hash of a new password.
  bool hasHashed(std::string_view password) {
    isNewRequest();
    if (!isHashing_) stretcher_.begin(password, randomHex(), Stretcher::kRounds);
    isHashing_ = true;
    return stretcher_.done();
  }

  Account accountFor(std::string_view name, Rank role) const {
    return {name, role, stretcher_.salt(), Stretcher::kRounds, stretcher_.hash()};
  }

  static bool isCallers(const Login& login) { return credentialOf(login.hash) == caller().credential; }

  Result onSetup(const SetupArgs& args, SetupResult& result) override {
    if (!config.accounts.empty()) return Result::conflict(ESPALIER_TEXT("the device has an administrator already"));
    if (!hasHashed(args.password)) return Result::later();
    return revoke(everyLogin, [&](Config& next) {
      next.accounts.push(accountFor(args.username, Rank::Admin));
      next.keys.clear();
      result.token = randomHex();
      addLogin(next, loginFor(args.username, result.token));
    });
  }

  Result onLogin(const LoginArgs& args, LoginResult& result) override {
    if (config.accounts.empty()) return unclaimed();
    const Account* account = named(config.accounts, args.username);
    const Result verdict = verify(account, args.password, 401);
    if (!verdict) return verdict;
    result.token = randomHex();
    const Login login = loginFor(account->name, result.token);
    const size_t before = config.logins.size();
    bool isAdded = false;
    if (!edit([&](Config& next) { isAdded = addLogin(next, login); }) || !isAdded) {
      if (isAdministrators(guard_.unstored) && !isAdministrators(login))
        return {507, ESPALIER_TEXT("the device cannot keep another login now; ask an administrator to log out")};
      guard_.unstored = login;
    }
    if (config.logins.size() == before) reconsiderAccess();  // another has made room
    return Result::ok();
  }

  Result onLogout() override {
    return revoke(isCallers, [](Config&) {});
  }

  Result onChangePassword(const ChangePasswordArgs& args) override {
    const Account* account = nullptr;
    for (const Login& login : config.logins) {
      if (isCallers(login)) account = named(config.accounts, login.name);
    }
    if (!account) return Result::conflict(ESPALIER_TEXT("only a user who has logged in has a password to change"));
    const Result verdict = verify(account, args.password, 403);
    if (!verdict) return verdict.at(args.password);
    if (!hasHashed(args.newPassword)) return Result::later();
    const Account renewed = accountFor(account->name, account->role);
    const auto isOtherLogin = [&](const Login& login) { return login.name == renewed.name && !isCallers(login); };
    return revoke(isOtherLogin, [&](Config& next) { *named(next.accounts, renewed.name) = renewed; });
  }

  Result onAddUser(const AddUserArgs& args) override {
    if (config.accounts.empty()) return unclaimed();
    if (named(config.accounts, args.username)) return takenName().at(args.username);
    if (config.accounts.full()) return noRoom();
    if (!hasHashed(args.password)) return Result::later();
    return edit([&](Config& next) { next.accounts.push(accountFor(args.username, args.role)); });
  }

  Result onRemoveUser(const RemoveUserArgs& args) override {
    const Account* leaving = named(config.accounts, args.name);
    if (!leaving) return unknownName();
    bool adminStays = false;
    for (const Account& account : config.accounts)
      adminStays = adminStays || (&account != leaving && account.role == Rank::Admin);
    if (!adminStays) return Result::conflict(ESPALIER_TEXT("the last administrator cannot be removed"));
    const auto isLeaving = [&](const auto& entry) { return text::equalsIgnoreCase(entry.name, args.name); };
    return revoke(isLeaving, [&](Config& next) { eraseWhere(next.accounts, isLeaving); });
  }

  Result onAddToken(const AddTokenArgs& args, AddTokenResult& result) override {
    if (config.accounts.empty()) return unclaimed();
    if (named(config.keys, args.name)) return takenName().at(args.name);
    if (config.keys.full()) return noRoom();
    result.token = randomHex();
    return edit([&](Config& next) { next.keys.push({args.name, args.role, hashOf(result.token)}); });
  }

  Result onRemoveToken(const RemoveTokenArgs& args) override {
    if (!named(config.keys, args.name)) return unknownName();
    return revoke(noLogin, [&](Config& next) {
      eraseWhere(next.keys, [&](const Key& key) { return text::equalsIgnoreCase(key.name, args.name); });
    });
  }

  AccountGuard guard_;
  Stretcher stretcher_;
  Throttle throttle_;
  LongPress press_;
  uint32_t request_ = 0;
  uint32_t minuteAt_ = 0;
  uint32_t minutes_ = 0;
  bool hasPassed_ = false;
  bool isHashing_ = false;
  bool watchesButton_ = false;
};

Auth instance;

}  // namespace
}  // namespace espalier::modules::auth
