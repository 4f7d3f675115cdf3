// Installs this checkout's npm packages when they are missing or differ from the lock file.
import { fileURLToPath } from "node:url";
import { installOrReport } from "../build/npm-packages.js";
import { reportNode } from "./node-version.cjs";

reportNode();
await installOrReport(fileURLToPath(new URL("../..", import.meta.url)), console.error);
