// The names of files, as browsers and file managers change them.

/** What is added to the name of a second download or a copy: `mult (1)`, `mult(2)`, `mult - Copy`, `mult copy 2`. */
const COPY_MARKS = /(\s*\(\d+\)|[\s-]+copy( \d+)?)+$/i;

export function stemOf(name: string): string {
  return name.replace(/\.\w+$/, "");
}

export function extensionOf(name: string): string {
  return name.slice(stemOf(name).length).toLowerCase();
}

/** Whether two files have the same name before their extensions, but for letter case and the marks of a copy. */
export function haveSameStem(first: string, second: string): boolean {
  const plain = (name: string): string => stemOf(name).replace(COPY_MARKS, "").normalize().toLowerCase();
  return plain(first) === plain(second);
}

export function isSameFile(first: string, second: string): boolean {
  return haveSameStem(first, second) && extensionOf(first) === extensionOf(second);
}
