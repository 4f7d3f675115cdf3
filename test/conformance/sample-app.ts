import { createHash } from "node:crypto";

const noise = (size: number) => createHash("shake256", { outputLength: size }).update(String(size)).digest();

const files: Record<string, string | Uint8Array> = {
  "assets/index-4f9a1c2e.js": `export default "${noise(60_000).toString("hex")}";\n`,
  "photo.png": noise(40_960),
  "app-v1.js": "export default 'with a dash';\n",
  "app_v1.js": "export default 'with a low line';\n",
  "+page.js": "export default 'with a plus';\n",
  "my café.css": "body { margin: 0 }\n",
  "empty.css": "",
};
const links = Object.keys(files).map((path) => `<link rel="prefetch" href="/${path}">\n`);

/** A built app for the simulator, with the kinds of file that the starter's own may lack. */
export const sampleApp = { ...files, "index.html": `<!doctype html>\n<title>Sample</title>\n${links.join("")}` };
