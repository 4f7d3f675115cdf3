import { type App, type Engine, quoted, withIndex } from "./engine.ts";

/** One handler serves every file: a route for each would take RAM, and `/a` would answer for `/a/b`. */
function code(app: App): string {
  const { define: p, espmethod, basepath, spa } = app.options;
  const base = basepath.replaceAll("+", " ");
  const [root, folder] = [quoted(base || "/"), quoted(`${base}/`)];
  const orRoot = `  if (request->url() == ${root}${basepath && ` || request->url() == ${folder}`}) return ${app.index};\n`;
  const fallback = `  server->onNotFound([](AsyncWebServerRequest* request) {
    const bool reads = request->method() == HTTP_GET || request->method() == HTTP_HEAD;
    if (reads && request->url().startsWith(${folder})) ${p}_send(request, ${app.index}, false);
    else request->send(404);
  });
`;
  return `static ${p}_Entry ${p}_entry(int position) {
  ${p}_Entry entry;
  memcpy_P(&entry, &${p}_entries[position], sizeof entry);
  return entry;
}

static String ${p}_string(const char* text) { return String(reinterpret_cast<const __FlashStringHelper*>(text)); }

static int ${p}_find(AsyncWebServerRequest* request) {
  for (int position = 0; position < ${p}_COUNT; position++) {
    const char* path = ${p}_entry(position).path;
    for (const char* url = request->url().c_str();; url++, path++) {
      const char letter = pgm_read_byte(path);
      // The server has turned each + of the URL into a space.
      if (letter != *url && !(letter == '+' && *url == ' ')) break;
      if (!letter) return position;
    }
  }
${withIndex(app, true, orRoot)}  return -1;
}

static const char* ${p}_header(AsyncWebServerRequest* request, const char* name) {
  const AsyncWebHeader* header = request->getHeader(name);
  return header ? header->value().c_str() : "";
}

static void ${p}_send(AsyncWebServerRequest* request, int position, bool found) {
  const ${p}_Entry entry = ${p}_entry(position);
  const String etag = entry.etag ? ${p}_string(entry.etag) : String();
  const bool fresh = entry.etag && ${p}_isFresh(${p}_header(request, "If-None-Match"), etag.c_str());
  AsyncWebServerResponse* response;
  if (fresh) {
    response = request->beginResponse(304);
  } else if (request->method() == HTTP_HEAD) {
    response = request->beginResponse(200, ${p}_string(entry.type));
#ifdef ASYNCWEBSERVER_FORK_ESP32Async
    response->addHeader("Content-Length", String(entry.size));
#endif
  } else {
    const ${p}_Part part = ${p}_partOf(&entry, etag.c_str(), ${p}_header(request, "Range"), ${p}_header(request, "If-Range"));
    response = request->beginResponse(part.status, ${p}_string(entry.type), part.data, part.size);
    if (part.status != 200) response->addHeader("Content-Range", part.contentRange);
  }
  if (!entry.gzipped) response->addHeader("Accept-Ranges", "bytes");
  if (entry.gzipped && !fresh) response->addHeader("Content-Encoding", "gzip");
  if (entry.etag) response->addHeader("ETag", etag);
  response->addHeader("Cache-Control", ${p}_string(entry.cacheControl));
  ${p}_report(found ? request->url().c_str() : ${p}_string(entry.path).c_str(), fresh ? 304 : 200);
  request->send(response);
}

void ${espmethod}(AsyncWebServer* server) {
  server->on("/*", HTTP_GET | HTTP_HEAD, [](AsyncWebServerRequest* request) {
    ${p}_send(request, ${p}_find(request), true);
  }).setFilter([](AsyncWebServerRequest* request) { return ${p}_find(request) >= 0; });
${withIndex(app, spa, fallback)}}
`;
}

export const asyncEngine: Engine = {
  includes: ["Arduino.h", "ESPAsyncWebServer.h"],
  spellPath: (path) => path,
  code,
};
