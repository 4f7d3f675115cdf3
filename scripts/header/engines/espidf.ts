import { aliases } from "../names.ts";
import { type App, type Engine, percentEncoded, quoted, withIndex } from "./engine.ts";

/** Both C and C++. */
function code(app: App): string {
  const { define: p, espmethod, basepath, spa } = app.options;
  const base = percentEncoded(basepath);
  const root = quoted(base || "/");
  const rootHandler = `
static esp_err_t ${p}_serveRoot(httpd_req_t* request) { return ${p}_send(request, &${p}_entries[${app.index}], ${root}); }
`;
  const fallback = `
static esp_err_t ${p}_serveUnknown(httpd_req_t* request, httpd_err_code_t error) {
  const bool reads = request->method == HTTP_GET || request->method == HTTP_HEAD;
  if (reads && strncmp(request->uri, ${quoted(`${base}/`)}, ${base.length + 1}) == 0) return ${p}_file${app.index}(request);
  httpd_resp_send_err(request, error, NULL);
  return ESP_FAIL;
}
`;
  const own = app.files.map(
    (_, at) =>
      `static inline esp_err_t ${p}_file${at}(httpd_req_t* r) { return ${p}_send(r, &${p}_entries[${at}], NULL); }\n`,
  );
  const names = aliases(
    app.files,
    (name) => `file_handler_${name.toUpperCase()}`,
    (_, at) => `${p}_file${at}`,
  );
  return `static esp_err_t ${p}_send(httpd_req_t* request, const ${p}_Entry* entry, const char* path) {
  // A longer list is cut short, which at worst sends the file again.
  char known[128] = "";
  if (entry->etag) httpd_req_get_hdr_value_str(request, "If-None-Match", known, sizeof known);
  const bool fresh = entry->etag && ${p}_isFresh(known, entry->etag);
  httpd_resp_set_type(request, entry->type);
  httpd_resp_set_hdr(request, "Cache-Control", entry->cacheControl);
  if (entry->etag) httpd_resp_set_hdr(request, "ETag", entry->etag);
  ${p}_report(path ? path : entry->path, fresh ? 304 : 200);
  if (fresh) {
    httpd_resp_set_status(request, "304 Not Modified");
    return httpd_resp_send(request, NULL, 0);
  }
  if (entry->gzipped) httpd_resp_set_hdr(request, "Content-Encoding", "gzip");
  else httpd_resp_set_hdr(request, "Accept-Ranges", "bytes");
  // Without bytes, the server still announces their count.
  if (request->method == HTTP_HEAD) return httpd_resp_send(request, NULL, (ssize_t)entry->size);
  char range[48] = "";
  if (httpd_req_get_hdr_value_str(request, "Range", range, sizeof range) != ESP_OK) range[0] = 0;
  known[0] = 0;
  httpd_req_get_hdr_value_str(request, "If-Range", known, sizeof known);
  const ${p}_Part part = ${p}_partOf(entry, entry->etag, range, known);
  if (part.status != 200) {
    httpd_resp_set_status(request, part.status == 206 ? "206 Partial Content" : "416 Range Not Satisfiable");
    httpd_resp_set_hdr(request, "Content-Range", part.contentRange);
  }
  return httpd_resp_send(request, (const char*)part.data, (ssize_t)part.size);
}

// For routes of your own.
${own.join("")}${names}
static esp_err_t ${p}_serve(httpd_req_t* request) { return ${p}_send(request, (const ${p}_Entry*)request->user_ctx, NULL); }
${withIndex(app, true, rootHandler)}${withIndex(app, spa, fallback)}
static void ${p}_on(httpd_handle_t server, const char* uri, esp_err_t (*handler)(httpd_req_t*), const ${p}_Entry* entry) {
  httpd_uri_t route;
  memset(&route, 0, sizeof route);
  route.uri = uri;
  route.method = HTTP_GET;
  route.handler = handler;
  route.user_ctx = (void*)entry;
  httpd_register_uri_handler(server, &route);
}

static inline void ${espmethod}(httpd_handle_t server) {
${withIndex(app, true, `  ${p}_on(server, ${root}, ${p}_serveRoot, NULL);\n`)}  for (size_t at = 0; at < ${p}_COUNT; at++) ${p}_on(server, ${p}_entries[at].path, ${p}_serve, &${p}_entries[at]);
${withIndex(app, spa, `  httpd_register_err_handler(server, HTTPD_404_NOT_FOUND, ${p}_serveUnknown);\n`)}}
`;
}

export const espIdfEngine: Engine = {
  includes: ["stdlib.h", "esp_err.h", "esp_http_server.h"],
  spellPath: percentEncoded,
  // svelteesp32 counts the handler of --spa too, although it takes no place in the table.
  handlers: ({ files, index, options }) => files.length + (index >= 0 ? (options.spa ? 2 : 1) : 0),
  code,
};
