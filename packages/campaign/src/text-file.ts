// Reads users' text files in any common encoding, and recognises binary files that were given by
// mistake.
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { causeOf, EpisweepError, refuse, systemCodeOf } from '@episweep/model';

const MIB: number = 1024 * 1024;
const STANDARD_INPUT: number = 0;

/**
 * Reads a text file as any common editor or spreadsheet saves it. Lines end in `\n` afterwards.
 * `namedAt` is the place in another file that refers to this one. A path `-` that the user gave
 * is standard input.
 */
export function readTextFile(path: string, limitMib: number, namedAt?: string): string {
  return textOf(readSmallFile(path, limitMib, namedAt), path);
}

/** The bytes of a file, in the same way. */
export function readSmallFile(path: string, limitMib: number, namedAt?: string): Buffer {
  const bytes = readUpTo(path, limitMib * MIB + 1, namedAt ? `${namedAt}: ` : '');
  if (bytes.length > limitMib * MIB)
    refuse({ place: path }, `the file is larger than the limit of ${limitMib} MiB`);
  return bytes;
}

/** The text of the file at `path`, from its bytes. */
export function textOf(bytes: Buffer, path: string): string {
  const fail = (cause: string): never => refuse({ place: path }, cause);
  const isZip = bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
  if (isZip) {
    fail('this is a workbook or an archive, not text. Save it as CSV or plain text.');
  }
  const text = decode(bytes);
  if (text.includes('\0')) fail('this is not text in UTF-8, UTF-16 or Windows-1252');
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ending) => (ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length)))
    .replaceAll('\u00A0', ' ');
}

/** Offsets into a large text must fit 31 bits. */
const LARGE_LIMIT_BYTES: number = 2047 * MIB;

/** Files that are given by mistake, by their first bytes. */
const BINARY_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^(PK\p{Cc}{2}|\xD0\xCF\p{Cc}\xE0)/u, 'a workbook or an archive'],
  [/^(BZh\d1AY|\xFD7zXZ|7z\xBC\xAF|Rar!\p{Cc}|\(\xB5\/\xFD|.{257}ustar[\0 ])/su, 'an archive'],
  [/^(RD[AX]\d\n)?X\n\0\0/, 'a data file of R'],
  [/^(\x93NUMPY|\x80\p{Cc})/u, 'a NumPy array or a Python pickle'],
  [
    /^(MATLAB \d.\d MAT-file|\x89HDF|PAR1\p{Cc}|ARROW1\0)/u,
    'a MATLAB, HDF5, Parquet or Arrow file',
  ],
  [/^(%PDF-|\x89PNG|\xFF\xD8\xFF)/, 'a document or a picture'],
];

/** Reads a data file, which may be gzipped, as UTF-8 without a byte-order mark. Line ends are kept. */
export function readLargeText(path: string, note: (message: string) => void): Uint8Array {
  if (!statSync(path).isFile()) throw new Error('it is not a regular file');
  let bytes = readFileSync(path);
  const isGzipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (isGzipped) bytes = gunzipSync(bytes, { maxOutputLength: LARGE_LIMIT_BYTES });
  const opening = bytes.toString('latin1', 0, 512);
  const binary = BINARY_FORMATS.find(([signature]) => signature.test(opening));
  if (binary) throw new Error(`it is ${binary[1]}. Save it as text, plain or gzipped.`);
  if (!bytes.includes(0) && !isUtf8(bytes)) note('it is not UTF-8, so it is read as Windows-1252');
  if (bytes.includes(0) || !isUtf8(bytes)) bytes = Buffer.from(decode(bytes));
  if (bytes.includes(0)) throw new Error('it is not text in UTF-8, UTF-16 or Windows-1252');
  while (bytes.toString('utf8', 0, 3) === '\uFEFF') bytes = bytes.subarray(3);
  return bytes;
}

/**
 * Reads at most `limit` bytes. It does not ask for the file's size, because a pipe or a device has
 * none.
 */
function readUpTo(path: string, limit: number, prefix: string): Buffer {
  try {
    const file = path === '-' && !prefix ? STANDARD_INPUT : openSync(path, 'r');
    try {
      const buffer = Buffer.allocUnsafe(limit);
      let length = 0;
      for (let got = 1; got > 0 && length < limit; length += got) {
        got = readWaiting(file, buffer.subarray(length));
      }
      return buffer.subarray(0, length);
    } finally {
      if (file !== STANDARD_INPUT) closeSync(file);
    }
  } catch (error) {
    throw new EpisweepError('input', `${prefix}cannot read ${path}: ${causeOf(error)}`);
  }
}

/** A pipe that was inherited may be set not to wait for its writer. */
function readWaiting(file: number, buffer: Buffer): number {
  for (;;) {
    try {
      return readSync(file, buffer);
    } catch (error) {
      if (systemCodeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || second === 0) {
    return new TextDecoder('utf-16le').decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || first === 0) {
    return new TextDecoder('utf-16be').decode(bytes);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Keys and numbers are ASCII, so a wrong guess at the code page can only garble a comment or a name.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
