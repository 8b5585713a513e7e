import { createHash, type Hash } from 'node:crypto';
import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import type { TableColumn, TableRows } from '@episweep/model';
import {
  Field,
  makeData,
  Message,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
} from 'apache-arrow';
import { ARROW_TYPES, ColumnBuffer } from './column-buffer.js';
import { draftOf } from './files.js';
import type { TableSummary } from './manifest.js';

/** Fixed, because the boundaries of record batches are part of a file's bytes. */
const BATCH_ROWS: number = 65_536;

/**
 * An Arrow writer that passes its bytes to `emit` at once, so that a table of any length needs one
 * batch of memory.
 */
class ArrowFileWriter extends RecordBatchFileWriter {
  constructor(private readonly emit: (bytes: Uint8Array) => void) {
    super();
  }

  protected override _write(chunk: ArrayBufferView): this {
    this.emit(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
    this._position += chunk.byteLength;
    return this;
  }

  // Arrow's file format also has the schema after the opening magic bytes, and readers that stream
  // need it there. The library writes it only in the footer.
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

/** Writes one table as an Arrow IPC file, under a draft name until `publish`. */
export class TableWriter {
  private readonly file: number;
  private readonly hash: Hash = createHash('sha256');
  private readonly schema: Schema;
  private readonly arrow: ArrowFileWriter;
  private readonly buffers: ColumnBuffer[];
  private bufferedRows: number = 0;
  private writtenRows: number = 0;

  constructor(
    readonly path: string,
    private readonly columns: readonly TableColumn[],
  ) {
    this.schema = new Schema(
      columns.map(
        ({ name, type, description }) =>
          new Field(name, ARROW_TYPES[type], true, new Map([['description', description]])),
      ),
    );
    this.buffers = columns.map(({ type }) => new ColumnBuffer(type, BATCH_ROWS));
    // Start a new file, in case a process that lost the folder's lock still has the old draft open.
    rmSync(draftOf(path), { force: true });
    this.file = openSync(draftOf(path), 'wx');
    this.arrow = new ArrowFileWriter((bytes) => {
      this.hash.update(bytes);
      writeFileSync(this.file, bytes);
    });
  }

  /** A column that `rows` leaves out is null. */
  append(rows: Omit<TableRows, 'table'>): void {
    Array.from(this.appendInSteps(rows));
  }

  /**
   * Like `append`, but yields after each batch that is written to disk, so that the caller can let
   * other work run.
   */
  *appendInSteps({ length, columns, fixed }: Omit<TableRows, 'table'>): Generator<void, void> {
    for (let from = 0; from < length;) {
      if (this.bufferedRows === BATCH_ROWS) yield this.writeBatch();
      const count = Math.min(length - from, BATCH_ROWS - this.bufferedRows);
      this.columns.forEach(({ name }, i) => {
        const source = Object.hasOwn(columns, name) ? columns[name] : fixed?.[name];
        this.buffers[i].set(this.bufferedRows, count, source ?? null, from);
      });
      this.bufferedRows += count;
      from += count;
    }
  }

  finish(): TableSummary {
    this.writeBatch();
    this.arrow.finish();
    fsyncSync(this.file);
    return { rows: this.writtenRows, sha256: this.hash.digest('hex') };
  }

  publish(): void {
    renameSync(draftOf(this.path), this.path);
  }

  /** Removes the draft, if it was not published. */
  close(): void {
    closeSync(this.file);
    rmSync(draftOf(this.path), { force: true });
  }

  private writeBatch(): void {
    const length = this.bufferedRows;
    const children = this.buffers.map((buffer) => buffer.toData(length));
    const type = new Struct(this.schema.fields);
    this.arrow.write(new RecordBatch(this.schema, makeData({ type, length, children })));
    this.writtenRows += length;
    this.bufferedRows = 0;
  }
}
