import { needsZig, useZig } from "./zig.js";

export default function setup() {
  if (needsZig) useZig();
}
