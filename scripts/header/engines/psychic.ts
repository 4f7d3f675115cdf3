import { type App, type Engine, percentEncoded, quoted, withIndex } from "./engine.ts";

/** `-e psychic` meant PsychicHttp 1 at first and means 2 now, so the header asks the library which it is. */
function code(app: App): string {
  const { define: p, espmethod, basepath, spa } = app.options;
  const base = percentEncoded(basepath);
  const index = `&${p}_entries[${app.index}]`;
  const asDefault = `    if (&entry == ${index}) server->defaultEndpoint = endpoint;\n`;
  const root = `  ${p}_on(server, ${quoted(base)}, ${p}_METHODS, ${index}, ${quoted(base)});\n`;
  // Not for every method, which would hide the routes that users add later under the base path.
  const fallback = ["HTTP_GET", "HTTP_HEAD"]
    .map((method) => `  ${p}_on(server, ${quoted(`${base}/*`)}, ${method}, ${index}, ${index.slice(1)}.path);\n`)
    .join("");
  const keeps = withIndex(app, !basepath, "PsychicEndpoint* endpoint = ");
  return `// In PsychicHttp 1, a second include of this header is an error.
#if defined(CONFIG_ESP_HTTPS_SERVER_ENABLE) && !defined(PsychicHttpsServer_h)
#include <PsychicHttpsServer.h>
#endif

static String ${p}_header(PsychicRequest* request, const char* name) {
  return request->hasHeader(name) ? String(request->header(name)) : String();
}

static esp_err_t ${p}_send(PsychicRequest* request, PsychicResponse* response, const ${p}_Entry* entry, const char* path) {
  if (request->method() != HTTP_GET && request->method() != HTTP_HEAD) {
    response->setCode(405);
    response->addHeader("Allow", "GET, HEAD");
    return response->send();
  }
  const bool fresh = entry->etag && ${p}_isFresh(${p}_header(request, "If-None-Match").c_str(), entry->etag);
  const String range = request->method() == HTTP_GET ? ${p}_header(request, "Range") : String();
  const ${p}_Part part = ${p}_partOf(entry, entry->etag, range.c_str(), ${p}_header(request, "If-Range").c_str());
  response->setCode(fresh ? 304 : part.status);
  response->setContentType(entry->type);
  response->addHeader("Cache-Control", entry->cacheControl);
  if (entry->etag) response->addHeader("ETag", entry->etag);
  if (!fresh) {
    if (entry->gzipped) response->addHeader("Content-Encoding", "gzip");
    else response->addHeader("Accept-Ranges", "bytes");
    if (part.status != 200) response->addHeader("Content-Range", part.contentRange);
    // Without bytes, the server still announces their count.
    response->setContent(request->method() == HTTP_HEAD ? nullptr : part.data, part.size);
  }
  ${p}_report(path, fresh ? 304 : 200);
  return response->send();
}

#if defined(PSYCHIC_VERSION_MAJOR) && PSYCHIC_VERSION_MAJOR >= 2
#define ${p}_METHODS HTTP_ANY
static PsychicEndpoint* ${p}_on(PsychicHttpServer* server, const char* uri, int method, const ${p}_Entry* entry, const char* path) {
  return server->on(uri, method, [entry, path](PsychicRequest* request, PsychicResponse* response) {
    return ${p}_send(request, response, entry, path);
  });
}
#else
#define ${p}_METHODS HTTP_GET
static PsychicEndpoint* ${p}_on(PsychicHttpServer* server, const char* uri, http_method method, const ${p}_Entry* entry, const char* path) {
  return server->on(uri, method, [entry, path](PsychicRequest* request) {
    PsychicResponse response(request);
    return ${p}_send(request, &response, entry, path);
  });
}
#endif

void ${espmethod}(PsychicHttpServer* server) {
  for (const ${p}_Entry& entry : ${p}_entries) {
    ${keeps}${p}_on(server, entry.path, ${p}_METHODS, &entry, entry.path);
${withIndex(app, !basepath, asDefault)}  }
${withIndex(app, basepath !== "", root + (spa ? fallback : ""))}}
`;
}

export const psychicEngine: Engine = {
  includes: ["Arduino.h", "PsychicHttp.h"],
  spellPath: percentEncoded,
  handlers: ({ files, index, options }) => files.length + (index >= 0 && options.basepath ? (options.spa ? 3 : 1) : 0),
  code,
};
