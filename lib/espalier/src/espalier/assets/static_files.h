#pragma once

#include "../http/exchange.h"
#include "entry.h"

namespace espalier::core {

/// Resolves the path of one request to a file, and answers with it.
class StaticFiles {
 public:
  explicit StaticFiles(Exchange& exchange) : exchange_(exchange) {}

  /// The file at the path, or the index of the folder at the path.
  bool find();
  /// For a path with no file: the app's index when a browser navigates there, or the recovery page when there is none.
  bool findFallback();
  /// Answers with what was found.
  void serve(Grant& grant);

 private:
  bool findFile(Candidate& candidate);
  bool findFileOrIndex(Candidate& candidate);

  Exchange& exchange_;
  Entry entry_;
  bool hasPublic_ = false;
  bool isFallback_ = false;  // it is not the file at the path, so the path's protection does not apply
};

}  // namespace espalier::core
