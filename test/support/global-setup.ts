import { ensureBundle } from "../../scripts/setup/bundle.js";

export default async function setup() {
  await ensureBundle();
}
