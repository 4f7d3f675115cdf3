#pragma once

#include <espalier/upload.h>

#include "path.h"
#include "volume.h"

namespace espalier::modules::files {

/// The size of the largest file that can be added.
uint32_t roomIn(const volume::Space& space);

/// Reads the path of a request, for a filesystem that can be used.
Result locate(Request& request, Path& path);

/// Removes a file or an empty folder, and nothing else.
Result remove(Path& path);

/// Writes a body to a draft, which takes the file's place once it is whole.
class FileUpload final : public Upload {
 public:
  Result begin(Request& request) override;
  Result write(std::string_view piece) override;
  void finish(Request& request, Response& response) override;
  void cancel() override;

  /// Removes what a power cut or a cancelled upload has left.
  void tidy();

 private:
  Result place(Path& path);

  uint32_t size_ = 0;
  uint32_t room_ = 0;
  bool isFolder_ = false;
  bool littered_ = true;
};

}  // namespace espalier::modules::files
