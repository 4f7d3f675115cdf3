#pragma once

#include "../result.h"

namespace espalier::core {

/// What the generated `Module` class of every module inherits. Making an instance registers it.
class ModuleBase {
 public:
  ModuleBase(const ModuleBase&) = delete;
  ModuleBase& operator=(const ModuleBase&) = delete;

 protected:
  explicit ModuleBase(size_t index);
  ~ModuleBase() = default;

  /// Runs once, after the settings are loaded and the required modules have started. After a failure the module's
  /// routes answer 503, and `loop` and `onChange` never run.
  virtual Result setup() { return Result::ok(); }
  /// Runs from the firmware's `loop()`. It may block for a while: reads go on meanwhile, and writes wait.
  virtual void loop() {}
  /// Runs from the firmware's `loop()` after settings of this module have changed.
  virtual void onChange() {}
  /// Runs before `setup`, at the start after a factory reset, and again if a power cut comes in between. Erase here
  /// what the module keeps of the owner's outside its schema.
  virtual void afterFactoryReset() {}

  /// In `onChange`: whether this setting, or anything in this group of `config`, is among the changed.
  template <typename T>
  bool changed(const T& setting) const {
    return isNotifying(&setting, sizeof setting);
  }

 private:
  friend struct ModuleAccess;

  virtual Result checkSettings(void*) { return Result::ok(); }
  virtual Result runCommand(size_t, void*) { return notImplemented(); }

  static bool isNotifying(const void* setting, size_t size);

 public:
  static Result notImplemented();
};

/// For the core: reaches the hooks, which are not for a module's neighbours to call.
struct ModuleAccess {
  static Result setup(ModuleBase& module) { return module.setup(); }
  static void loop(ModuleBase& module) { module.loop(); }
  static void onChange(ModuleBase& module) { module.onChange(); }
  static void afterFactoryReset(ModuleBase& module) { module.afterFactoryReset(); }
  static Result check(ModuleBase& module, void* settings) { return module.checkSettings(settings); }
  static Result run(ModuleBase& module, size_t field, void* call) { return module.runCommand(field, call); }
};

/// Lets `change` work on a copy of all settings, then checks and stores it like a request. Behind every `edit()`.
Result editSettings(void (*change)(void* staged, void* context), void* context);

/// For a collection that is full (409), or has no such item (404).
Result refuseItemChange(int status);

}  // namespace espalier::core
