import type { ColumnType } from '@episweep/model';
import { type BasicType, fileWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import type { StoredTable } from '../table-reader.js';

const TYPES: Readonly<Record<ColumnType, BasicType>> = {
  integer: 'INT32',
  real: 'DOUBLE',
  text: 'STRING',
  boolean: 'BOOLEAN',
};

/**
 * Writes a table as Parquet, with one row group for each batch, so that a table of any length needs
 * little memory.
 */
export async function writeParquet(table: StoredTable, path: string): Promise<void> {
  const { columns } = table;
  const descriptions = Object.fromEntries(
    columns.map(({ name, description }) => [name, description]),
  );
  const writer = new ParquetWriter({
    writer: fileWriter(path),
    schema: schemaFromColumnData({
      columnData: columns.map(({ name, type }) => ({
        name,
        type: TYPES[type],
        nullable: true,
        data: [],
      })),
    }),
    kvMetadata: [{ key: 'descriptions', value: JSON.stringify(descriptions) }],
  });
  for await (const rows of table.batches()) {
    if (rows.length === 0) continue;
    const columnData = columns.map(({ name }, i) => ({ name, data: rows.map((row) => row[i]) }));
    await writer.write({ columnData, rowGroupSize: rows.length });
  }
  await writer.finish();
}
