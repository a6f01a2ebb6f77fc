// Saves a text or some bytes as a file.

export function download(name: string, content: string | number[], type = "application/octet-stream"): void {
  const href = URL.createObjectURL(
    new Blob([typeof content === "string" ? content : Uint8Array.from(content)], { type }),
  );
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
