#include "entry.h"

namespace espalier::core {
namespace {

const char kPage[] ESPALIER_FLASH =
    "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>"
    "<meta name=color-scheme content='light dark'><link rel=icon href=data:,><title>Recovery</title>"
    "<style>body{font:1rem/1.5 system-ui;max-width:32rem;margin:12vh auto;padding:0 1.25rem}"
    "pre{padding:1rem;border-radius:.5rem;background:#8882}</style>"
    "<main><h1>Recovery</h1><p>The firmware is running. To put its web app on the device, run this in the project:"
    "<pre>pio run -t uploadfs</pre><p><a href=/>Open the app</a></main>";

}  // namespace

void useRecoveryPage(Entry& entry) {
  entry.data = kPage;
  entry.size = sizeof kPage - 1;
  entry.flags = 0;
  entry.etag[0] = 0;
  Text(ESPALIER_TEXT("text/html; charset=utf-8")).copyTo(entry.type, sizeof entry.type);
}

}  // namespace espalier::core
