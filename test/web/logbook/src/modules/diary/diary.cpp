#include <espalier/modules/diary.h>

using namespace espalier::modules::diary;

namespace {

class Diary final : public Module {
  Result onWater(const WaterArgs& args) override {
    for (int run = 1; run <= args.times; run++)
      runs.append({args.zone, 12.5 * run, run % 3 ? Cause::Program : Cause::Hand, run});
    return Result::ok();
  }

  Result onNote(const NoteArgs& args) override {
    NotesEntry entry{};
    entry.text = args.text;
    entry.due = 1800000000000;
    entry.days.add(espalier::Weekday::Mon);
    entry.days.add(espalier::Weekday::Fri);
    notes.append(entry);
    return Result::ok();
  }

  Result onSetClock(const SetClockArgs& args) override {
    espalier::setUnixTimeMs(args.now);
    return Result::ok();
  }
};

Diary diary;

}  // namespace
