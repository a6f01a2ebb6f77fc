// Joins the built page in dist/ and the library's WebAssembly into one HTML file.
// Usage: node single-file.js WASM OUTPUT

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const [wasm, output] = process.argv.slice(2);
const built = (name) => readFileSync(new URL(`dist/${name}`, import.meta.url), "utf8");

// These would end the element early. They occur only within strings, where the escape means the same.
const script = built("app.js").replace(/<(?=\/script|!--)/gi, "\\x3C");
const hash = createHash("sha256").update(script).digest("base64");
// The browser itself then refuses any request, whatever a link or a statement holds.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "font-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
// xz leaves a quarter less than gzip. Its dictionary is what the browser has to allocate to unpack it.
const packing = ["--stdout", "--threads=1", "--check=crc32", "--lzma2=preset=9e,dict=4MiB,pb=0", wasm];
const engine = execFileSync("xz", packing, { maxBuffer: 1 << 26 }).toString("base64");

// Listing the machines means reading every description, which is better done once here than at each start.
const { exports } = (await WebAssembly.instantiate(readFileSync(wasm))).instance;
exports.setup();
const setup = Buffer.from(exports.memory.buffer, exports.buffer_start(), exports.buffer_length()).toString();

let page = built("index.html");
function replace(pattern, text) {
  if (!pattern.test(page)) throw new Error(`dist/index.html has no ${pattern}`);
  page = page.replace(pattern, () => text);
}
replace(/Loading the workbench\.[^<]*/, "Loading the workbench… If this stays, save the page and open that file.");
replace(/<script type="module"[^>]*><\/script>/, `<meta http-equiv="Content-Security-Policy" content="${policy}">`);
replace(/<link rel="stylesheet"[^>]*>/, `<style>${built("app.css")}</style>`);
const elements = [
  // `cogbox share --page` fills this in.
  '<script id="handout" type="application/json"></script>',
  `<script id="setup" type="application/json">${setup.replaceAll("<", "\\u003c")}</script>`,
  `<script id="engine" type="text/plain">${engine}</script>`,
  `<script type="module">${script}</script>`,
];
replace(/<\/body>/, `${elements.join("\n")}\n</body>`);

const size = gzipSync(page).length;
writeFileSync(output, page);
console.log(`wrote ${output}: ${Buffer.byteLength(page)} bytes, ${size} gzipped`);
