// One valve is open at a time, since a supply seldom has the pressure for two. Programs that overlap wait their turn.
// The clock only starts a program. Its steps are timed by millis(), so no setting of the clock keeps a valve open.
#include <Arduino.h>
#include <espalier/modules/garden.h>

#include "rain_sensor.h"
#include "schedule.h"

using namespace espalier::modules::garden;
using GardenStatus = decltype(State::status);

class Garden final : public Module {
  /// The open valve. It has its own copy of what it needs to close, since its zone may change or go meanwhile.
  struct Watering {
    uint16_t zoneId;
    uint8_t pin;
    uint8_t closedLevel;
    bool isStep;  // of a program, and not started by hand
    uint32_t lengthMs;
    uint32_t openedAt;
    uint32_t countedAt;
    RunsEntry entry;
  };

  struct Queued {
    uint16_t programId;
    bool isByHand;  // then rain and the switches do not stop it
  };

  Result setup() override {
    preparePins();
    return Result::ok();
  }

  void loop() override {
    if (millisSince(tickAt_) < 1000) return;
    tickAt_ = millis();
    rain_.update(config.rain);
    if (schedule_.update()) startMinute();
    if (watering_) countWater();
    if (watering_ && millisSince(watering_->openedAt) >= watering_->lengthMs) closeValve(Outcome::Done);
    carryOn();
  }

  void onChange() override {
    if (watering_) {
      const ZonesItem* zone = zones.find(watering_->zoneId);
      if (!zone || zone->config.pin != watering_->pin || closedLevel() != watering_->closedLevel)
        closeValve(Outcome::Stopped);
    }
    if (changed(config.rain.sensor) || changed(config.rain.pin)) rain_.forget();
    preparePins();
    carryOn();
  }

  Result onZonesRun(ZonesItem& zone, const ZonesRunArgs& args) override {
    if (!zone.config.pin) return Result::conflict("give this zone a valve pin first");
    closeValve(Outcome::Stopped);
    openValve(zone, args.minutes * 60000UL, nullptr);
    carryOn();
    return Result::ok();
  }

  Result onZonesStop(ZonesItem& zone) override {
    if (zone.state.running) closeValve(Outcome::Stopped);
    carryOn();
    return Result::ok();
  }

  Result onProgramsRun(ProgramsItem& program) override {
    if (program.config.steps.empty()) return Result::conflict("give this program a step first");
    enqueue(program, true);
    carryOn();
    return Result::ok();
  }

  Result onProgramsStop(ProgramsItem& program) override {
    for (size_t position = 0; position < queue_.size(); position++) {
      if (queue_[position].programId == program.id) dequeue(position, Outcome::Stopped);
    }
    carryOn();
    return Result::ok();
  }

  Result onStop() override {
    while (!queue_.empty()) dequeue(0, Outcome::Stopped);
    closeValve(Outcome::Stopped);
    carryOn();
    return Result::ok();
  }

  // Programs

  void startMinute() {
    if (state.day != schedule_.day()) state.today = 0;
    state.day = schedule_.day();
    for (auto& program : programs) {
      if (schedule_.isDue(program.config.start, program.config.days)) enqueue(program, false);
    }
  }

  void enqueue(ProgramsItem& program, bool isByHand) {
    if (!program.state.running && !program.state.waiting) program.state.waiting = queue_.push({program.id, isByHand});
  }

  void dequeue(size_t position, Outcome outcome) {
    if (position == 0) {
      if (watering_ && watering_->isStep) closeValve(outcome);
      steps_.clear();
    }
    if (ProgramsItem* program = programs.find(queue_[position].programId)) program->state = {};
    queue_.erase(position);
  }

  /// Drops the programs that have been removed, switched off or rained off.
  void reviewQueue() {
    for (size_t position = queue_.size(); position-- > 0;) {
      const ProgramsItem* program = programs.find(queue_[position].programId);
      if (program && queue_[position].isByHand) continue;
      if (!program || !program->config.enabled || !config.automatic) {
        dequeue(position, Outcome::Stopped);
      } else if (rain_.holdsPrograms()) {
        if (program->state.waiting) runs.append(entryFor("", program, Outcome::Rain));
        dequeue(position, Outcome::Rain);
      }
    }
  }

  /// Starts the first program of the queue, takes its next step, or ends it.
  void takeStep() {
    ProgramsItem& program = *programs.find(queue_[0].programId);
    if (program.state.waiting) steps_ = program.config.steps;
    program.state.waiting = false;
    program.state.running = true;
    if (steps_.empty()) return dequeue(0, Outcome::Done);
    const Step step = steps_[0];
    steps_.erase(0);
    ZonesItem* zone = zones.find(step.zone);
    if (zone && zone->config.pin) openValve(*zone, step.minutes * 600UL * config.season, &program);
  }

  void carryOn() {
    reviewQueue();
    while (!watering_ && !queue_.empty()) takeStep();

    if (ZonesItem* zone = watering_ ? zones.find(watering_->zoneId) : nullptr) {
      const uint32_t openMs = millisSince(watering_->openedAt);
      zone->state.left = openMs < watering_->lengthMs ? (watering_->lengthMs - openMs + 59999) / 60000 : 0;
    }
    state.status = watering_               ? GardenStatus::Watering
                   : !config.automatic     ? GardenStatus::Off
                   : !schedule_.day()      ? GardenStatus::NoTime
                   : rain_.holdsPrograms() ? GardenStatus::Rain
                                           : GardenStatus::Ready;
  }

  // Valves

  static uint8_t closedLevel() { return config.activeLow ? HIGH : LOW; }

  static void drive(uint8_t pin, uint8_t level) {
    pinMode(pin, OUTPUT);
    digitalWrite(pin, level);
  }

  void preparePins() {
    for (auto& zone : zones) {
      if (zone.config.pin && !zone.state.running) drive(*zone.config.pin, closedLevel());
    }
    rain_.begin(config.rain);
  }

  void openValve(ZonesItem& zone, uint32_t lengthMs, const ProgramsItem* program) {
    const uint32_t now = millis();
    const RunsEntry entry = entryFor(zone.config.name, program, Outcome::Done);
    watering_ = Watering{zone.id, *zone.config.pin, closedLevel(), program != nullptr, lengthMs, now, now, entry};
    drive(watering_->pin, !watering_->closedLevel);
    zone.state.running = true;
    if (const int64_t time = espalier::unixTimeMs()) zone.state.lastRun = time;
  }

  void closeValve(Outcome outcome) {
    if (!watering_) return;
    digitalWrite(watering_->pin, watering_->closedLevel);
    countWater();
    if (ZonesItem* zone = zones.find(watering_->zoneId)) {
      zone->state.running = false;
      zone->state.left.reset();
    }
    RunsEntry& entry = watering_->entry;
    entry.minutes = round(millisSince(watering_->openedAt) / 6000.0) / 10;
    entry.litres = round(entry.litres * 10) / 10;
    entry.outcome = outcome;
    runs.append(entry);
    watering_.reset();
  }

  // Water

  /// Every second, so that a power cut loses little of the totals.
  void countWater() {
    const uint32_t elapsedMs = millisSince(watering_->countedAt);
    watering_->countedAt += elapsedMs;
    ZonesItem* zone = zones.find(watering_->zoneId);
    if (!zone) return;
    const double litres = zone->config.flow * elapsedMs / 60000;
    watering_->entry.litres += litres;
    zone->state.litres += litres;
    state.today += litres;
    state.total += litres;
  }

  static RunsEntry entryFor(std::string_view zoneName, const ProgramsItem* program, Outcome outcome) {
    RunsEntry entry{};
    entry.zone = zoneName;
    if (program) entry.program = program->config.name;
    entry.outcome = outcome;
    return entry;
  }

  static uint32_t millisSince(uint32_t then) { return millis() - then; }

  Schedule schedule_;
  RainSensor rain_;
  espalier::FixedArray<Queued, 40> queue_;  // the first may be running
  decltype(ProgramsConfig::steps) steps_;   // those that it has yet to take, as they were at its start
  espalier::Optional<Watering> watering_;
  uint32_t tickAt_ = 0;
};

static Garden garden;
