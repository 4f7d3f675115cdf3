import { parentPort } from "node:worker_threads";
import { gzipIfSmaller } from "./gzip.ts";

parentPort?.on("message", (content: Uint8Array) => parentPort?.postMessage(gzipIfSmaller(content)));
