import type { Firmware } from "./firmware.ts";
import { firstOfEachChip, folderOf, type Product } from "./manifest.ts";

const STYLE = `
:root { color-scheme: light dark; --page: #f4f6f3; --card: #fff; --text: #1b221c; --muted: #566158; --line: #d3d9d2; --accent: #276b3b; --warn: #fff3d1; }
@media (prefers-color-scheme: dark) {
  :root { --page: #121613; --card: #1b211c; --text: #e6ebe6; --muted: #a0aca2; --line: #38423a; --accent: #7fcf94; --warn: #3a3115; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; padding: clamp(1rem, 8vh, 5rem) 1rem; background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; }
main { max-width: 34rem; margin: auto; padding: clamp(1.25rem, 5vw, 2rem); border: 1px solid var(--line); border-radius: 0.75rem; background: var(--card); overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
h1 + p { margin-top: 0.25rem; }
a { color: var(--accent); }
ol { padding-left: 1.4rem; }
small, footer, h1 + p { color: var(--muted); }
footer { margin-top: 1.5rem; font-size: 0.875rem; }
fieldset { display: grid; gap: 0.5rem; min-width: 0; margin: 1.25rem 0; padding: 0; border: 0; }
legend { margin-bottom: 0.5rem; padding: 0; font-weight: 600; }
label { display: flex; gap: 0.75rem; align-items: center; padding: 0.6rem 0.9rem; border: 1px solid var(--line); border-radius: 0.5rem; cursor: pointer; }
label:has(:checked) { border-color: var(--accent); }
label small { display: block; }
input { flex: none; width: 1.1rem; height: 1.1rem; margin: 0; accent-color: var(--accent); }
button { padding: 0.7rem 1.5rem; border: 0; border-radius: 0.5rem; background: var(--accent); color: var(--card); font: inherit; font-weight: 600; cursor: pointer; }
button:disabled { opacity: 0.45; cursor: not-allowed; }
.problem { padding: 0.75rem 1rem; border-radius: 0.5rem; background: var(--warn); }
`;

/** Not a module: a page that is opened as a file could not load one, and would say nothing. */
const SCRIPT = `
const installer = document.querySelector("esp-web-install-button");
const button = installer.querySelector("button");
const show = (id) => { document.getElementById(id).hidden = false; };
const update = () => {
  const choice = document.querySelector("input:checked");
  if (choice) installer.setAttribute("manifest", choice.value);
  button.disabled = !installer.hasAttribute("manifest");
};
if (location.protocol === "file:") show("file");
else if (!isSecureContext) show("insecure");
else if (!navigator.serial) show("unsupported");
else import("./esp-web-tools/install-button.js").then(() => {
  addEventListener("change", update);
  update();
  installer.hidden = false;
}, () => show("incomplete"));
`;

const PROBLEMS = {
  file: "This page cannot install from a file. Put its folder on a web server with HTTPS, or serve it on localhost.",
  insecure:
    "This page needs HTTPS: without it, browsers give no access to USB. Open it with https://, or on localhost.",
  unsupported: "This browser has no Web Serial, so it cannot reach the device. Use Chrome or Edge on a computer.",
  incomplete:
    "The installer did not load. Reload the page, or tell its owner that the folder esp-web-tools is missing.",
};

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function choiceOf(firmwares: readonly Firmware[]): string {
  const options = firmwares.map(
    (firmware) =>
      `<label><input type="radio" name="firmware" value="${escaped(folderOf(firmware))}manifest.json">` +
      `<span>${escaped(firmware.env)} <small>${escaped(firmware.board)} · ${firmware.family}</small></span></label>\n`,
  );
  return `<fieldset>\n<legend>Which device do you have?</legend>\n${options.join("")}</fieldset>`;
}

/** The install page. Where the chip does not tell which firmware is meant, nothing is chosen beforehand. */
export function installPage({ name, version }: Product, firmwares: readonly Firmware[]): string {
  const asks = firstOfEachChip(firmwares).length < firmwares.length;
  const families = firstOfEachChip(firmwares).map(({ family }) => family);
  const problems = Object.entries(PROBLEMS).map(
    ([id, text]) => `<p id="${id}" class="problem" role="alert" hidden>${text}</p>\n`,
  );
  const improv = "<li>Stay on this page afterwards, to connect the device to Wi-Fi.</li>\n";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Install ${escaped(name)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>Install ${escaped(name)}</h1>
<p>Version ${escaped(version)}, for ${families.join(", ")}</p>
${problems.join("")}<noscript><p class="problem">This page needs JavaScript.</p></noscript>
<ol>
<li>Plug the device into this computer, with a USB cable that carries data.</li>
<li>${asks ? "Choose it below, press" : "Press"} Connect, and pick its port.</li>
<li>Choose Install. Erase a device that held other firmware; otherwise leave that off to keep its settings.</li>
${firmwares.every((firmware) => firmware.improv) ? improv : ""}</ol>
${asks ? choiceOf(firmwares) : ""}
<esp-web-install-button${asks ? "" : ' manifest="manifest.json"'} hidden><button slot="activate">Connect</button></esp-web-install-button>
<footer><a href="SHA256SUMS">Checksums</a> · Installs with <a href="esp-web-tools/LICENSE.txt">ESP Web Tools</a></footer>
</main>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
