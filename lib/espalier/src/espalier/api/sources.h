#pragma once

#include "../http/source.h"
#include "../schema/walk.h"
#include "steps.h"

namespace espalier::core {

/// Streams a walk. It breaks off rather than mix settings from before and after a save, or two versions of one value.
class WalkSource final : public Source {
 public:
  explicit WalkSource(const Walk& walk);
  size_t read(char* buffer, size_t capacity) override;

 private:
  Walk walk_;
  uint32_t generation_;
  StepReader steps_;
};

/// Streams a document that the build has put in flash.
class DocumentSource final : public Source {
 public:
  explicit DocumentSource(const Document& document) : document_(document) {}
  size_t read(char* buffer, size_t capacity) override;

 private:
  struct Run {
    uint32_t next;
    uint32_t end;
  };

  Document document_;
  Run runs_[Document::kMaxNesting + 1] = {{0, UINT32_MAX}};
  size_t depth_ = 0;
  uint32_t sentOfSlice_ = 0;
};

}  // namespace espalier::core
