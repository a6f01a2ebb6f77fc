// The library as WebAssembly. `wasm/src/lib.rs` is the other side.

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  buffer_start(): number;
  buffer_length(): number;
  start(entropy: number): void;
  open_file(nameLength: number): number;
  answer(milliseconds: number): void;
  work(milliseconds: number): void;
  rest(): number;
}

/** What it gives is JSON. */
export class Engine {
  private readonly exports: Exports;

  constructor(instance: WebAssembly.Instance) {
    this.exports = instance.exports as unknown as Exports;
    this.exports.start(crypto.getRandomValues(new Uint32Array(1))[0] ?? 0);
  }

  open(name: string, bytes: Uint8Array): { file: string } | { error: string } {
    const encoded = new TextEncoder().encode(name);
    this.give(encoded, bytes);
    return this.exports.open_file(encoded.length) ? { file: this.take() } : { error: this.take() };
  }

  answer(request: string): string[] {
    this.give(new TextEncoder().encode(request));
    this.exports.answer(performance.now());
    return this.replies();
  }

  work(): string[] {
    this.exports.work(performance.now());
    return this.replies();
  }

  /** The milliseconds to wait before more work. With null, there is none until the next request. */
  rest(): number | null {
    const rest = this.exports.rest();
    return rest < 0 ? null : rest;
  }

  private give(...parts: Uint8Array[]): void {
    // An address of 2 GiB or more arrives as a negative number.
    let address = this.exports.reserve(parts.reduce((sum, part) => sum + part.length, 0)) >>> 0;
    for (const part of parts) {
      new Uint8Array(this.exports.memory.buffer).set(part, address);
      address += part.length;
    }
  }

  private take(): string {
    const { memory, buffer_start, buffer_length } = this.exports;
    return new TextDecoder().decode(new Uint8Array(memory.buffer, buffer_start() >>> 0, buffer_length()));
  }

  private replies(): string[] {
    return this.exports.buffer_length() === 0 ? [] : this.take().split("\n");
  }
}
