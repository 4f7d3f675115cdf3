import { type App, type Engine, percentEncoded, quoted, withIndex } from "./engine.ts";

/** The server keeps only the request headers that it was told of. Newer ones can keep all, as svelteesp32 has them do. */
function collecting(p: string): string {
  return `template <class Server>
static auto ${p}_keepHeaders(Server* server, int) -> decltype(server->collectAllHeaders()) {
  server->collectAllHeaders();
}

// A new list replaces yours, so this adds to it. The server itself puts Authorization first.
template <class Server>
static void ${p}_keepHeaders(Server* server, long) {
  std::vector<String> names = {"If-None-Match", "Range", "If-Range"};
  for (int position = 1; position < server->headers(); position++) {
    const String name = server->headerName(position);
    const auto isSame = [&name](const String& other) { return name.equalsIgnoreCase(other); };
    if (std::none_of(names.begin(), names.end(), isSame)) names.push_back(name);
  }
  std::vector<const char*> keys;
  for (const String& name : names) keys.push_back(name.c_str());
  server->collectHeaders(keys.data(), keys.size());
}

`;
}

function code(app: App): string {
  const { define: p, espmethod, basepath, spa } = app.options;
  const base = percentEncoded(basepath);
  const index = `${p}_entries[${app.index}]`;
  const roots = [base, `${base}/`].filter(Boolean).map((uri) => `  ${p}_on(server, &${index}, ${quoted(uri)});\n`);
  const fallback = `  server->onNotFound([server]() {
    if (server->method() == HTTP_GET && server->uri().startsWith(${quoted(`${base}/`)})) ${p}_send(server, &${index}, ${index}.path);
    else server->send(404, "text/plain", "Not found");
  });
`;
  return `static void ${p}_send(WebServer* server, const ${p}_Entry* entry, const char* path) {
  const bool fresh = entry->etag && ${p}_isFresh(server->header("If-None-Match").c_str(), entry->etag);
  server->sendHeader("Cache-Control", entry->cacheControl);
  if (entry->etag) server->sendHeader("ETag", entry->etag);
  if (fresh) {
    server->send(304);
  } else {
    const ${p}_Part part = ${p}_partOf(entry, entry->etag, server->header("Range").c_str(), server->header("If-Range").c_str());
    if (entry->gzipped) server->sendHeader("Content-Encoding", "gzip");
    else server->sendHeader("Accept-Ranges", "bytes");
    if (part.status != 200) server->sendHeader("Content-Range", part.contentRange);
    server->setContentLength(part.size);
    server->send(part.status, entry->type, "");
    server->sendContent_P(reinterpret_cast<const char*>(part.data), part.size);
  }
  ${p}_report(path, fresh ? 304 : 200);
}

static void ${p}_on(WebServer* server, const ${p}_Entry* entry, const char* path) {
  server->on(path, HTTP_GET, [server, entry, path]() { ${p}_send(server, entry, path); });
}

${collecting(p)}void ${espmethod}(WebServer* server) {
  ${p}_keepHeaders(server, 0);
  for (const ${p}_Entry& entry : ${p}_entries) ${p}_on(server, &entry, entry.path);
${withIndex(app, true, roots.join(""))}${withIndex(app, spa, fallback)}}
`;
}

export const webServerEngine: Engine = {
  includes: ["Arduino.h", "WebServer.h", "algorithm", "vector"],
  spellPath: percentEncoded,
  code,
};
