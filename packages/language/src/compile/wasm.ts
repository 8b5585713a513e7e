// Writes WebAssembly's binary format, as far as arithmetic, conditions and loops need it.

/** Bytes of WebAssembly, in arrays that may be nested to any depth. */
export type Code = number | readonly Code[];

/** The types of a 32-bit integer, a double, and a pair of doubles. */
export const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];

/** A function without a result. Its locals are numbered after its parameters. */
export interface Routine {
  readonly parameters: readonly number[];
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly body: Code;
}

/**
 * The functions of doubles that the module imports from `env`, each with its number of arguments.
 */
export type Imports = Readonly<Record<string, 1 | 2>>;

/**
 * Encodes a whole number from 0 to 2³¹ − 1 as LEB128, in the form that reads the same signed and
 * unsigned.
 */
function leb128(value: number): Code {
  return value < 0x40 ? value : [(value & 0x7f) | 0x80, leb128(value >>> 7)];
}

/** Reads a local. `set` writes one, and `int` and `double` are constants. */
export const get = (local: number): Code => [0x20, leb128(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, leb128(local)];
export const int = (value: number): Code => [0x41, leb128(value)];
export const double = (value: number): Code => {
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setFloat64(0, value, true);
  return [0x44, ...new Uint8Array(bytes.buffer)];
};
export const addInts = (a: Code, b: Code): Code => [a, b, 0x6a];
export const intsEqual = (a: Code, b: Code): Code => [a, b, 0x46];
export const intsLess = (a: Code, b: Code): Code => [a, b, 0x49];
export const call = (index: number, ...args: Code[]): Code => [args, 0x10, leb128(index)];
export const simd = (opcode: number): Code => [0xfd, opcode < 0x80 ? opcode : leb128(opcode)];
export const when = (condition: Code, then: Code): Code => [condition, 0x04, 0x40, then, 0x0b];
/** Runs the body, and then again for as long as the condition holds. */
export const repeat = (body: Code, condition: Code): Code => [
  0x03,
  0x40,
  body,
  condition,
  0x0d,
  0,
  0x0b,
];

/**
 * Loads a double. A slot is a position in the memory, counted in doubles. Here and below, 3 is the
 * alignment: 2³ bytes.
 */
export const load = (slot: number, address: Code = int(0)): Code => [
  address,
  0x2b,
  3,
  leb128(8 * slot),
];
export const store = (slot: number, value: Code, address: Code = int(0)): Code => [
  address,
  value,
  0x39,
  3,
  leb128(8 * slot),
];

/** Loads the two doubles that start `slot` doubles after an address, which is counted in bytes. */
export const loadPair = (address: Code, slot: number): Code => [
  address,
  simd(0),
  3,
  leb128(8 * slot),
];
export const storePair = (address: Code, slot: number, value: Code): Code => [
  address,
  value,
  simd(11),
  3,
  leb128(8 * slot),
];

/** The pair made of the second double of `left` and the first of `right`. */
export const straddle = (left: Code, right: Code): Code => [
  left,
  right,
  simd(13),
  Array.from({ length: 16 }, (_, i) => 8 + i),
];

/** A module that exports each routine by its name, and imports its memory as `env.memory`. */
export function assemble(
  imports: Imports,
  routines: Readonly<Record<string, Routine>>,
): WebAssembly.Module {
  const list = (items: readonly Code[]): Code => [leb128(items.length), items];
  const withByteLength = (code: Code): Code => list(flatten(code));
  const text = (name: string): Code => list(Array.from(name, (letter) => letter.charCodeAt(0)));
  const section = (id: number, items: readonly Code[]): Code => [id, withByteLength(list(items))];
  const own = Object.values(routines);
  const imported = Object.entries(imports);
  const bytes = [
    // The magic bytes "\0asm", and version 1.
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    // The sections hold the types (1), imports (2), functions (3), exports (7) and code (10).
    section(1, [
      [0x60, list([F64]), list([F64])],
      [0x60, list([F64, F64]), list([F64])],
      ...own.map(({ parameters }) => [0x60, list(parameters), 0]),
    ]),
    section(2, [
      ...imported.map(([name, arity]) => [text('env'), text(name), 0, arity - 1]),
      [text('env'), text('memory'), 2, 0, 0],
    ]),
    section(
      3,
      own.map((_, i) => 2 + i),
    ),
    section(
      7,
      Object.keys(routines).map((name, i) => [text(name), 0, imported.length + i]),
    ),
    section(
      10,
      own.map(({ locals, body }) =>
        withByteLength([list(locals.map(([count, type]) => [leb128(count), type])), body, 0x0b]),
      ),
    ),
  ];
  return new WebAssembly.Module(Uint8Array.from(flatten(bytes)));
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}
