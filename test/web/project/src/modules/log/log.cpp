#include <espalier/channel.h>
#include <espalier/modules/log.h>

using namespace espalier::modules::log;

class Log final : public Module, public espalier::Channel {
  Result onAdd(const AddArgs& args) override {
    return lines_.push(args.text.view()) ? Result::ok() : Result::conflict("the log is full");
  }

  void writeNext(espalier::Writer& out, uint32_t& cursor) override {
    if (cursor < lines_.size()) out.text("{\"type\":\"line\",\"text\":").quoted(lines_[cursor++].view()).put('}');
  }

  espalier::FixedArray<espalier::FixedString<80>, 8> lines_ = {"started"};
};

static Log instance;
