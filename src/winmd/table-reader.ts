/** The streams, heaps and tables of a file (II.24), read in place. Rows count from 1. */
import { aligned, ByteReader, damaged, decodeText } from './bytes';
import {
  COLUMNS,
  type CodedIndex,
  type ColumnOf,
  columnWidth,
  type KnownTable,
  METADATA_SIGNATURE,
  TABLE_SLOTS,
  Table,
  tagBits,
} from './format';
import { metadataOfImage } from './image';

/** ECMA-335 allows 1,023 bytes. */
const LONGEST_NAME = 1023;
const LONGEST_STREAM_NAME = 32;
const EMPTY = new Uint8Array(0);

interface Layout {
  readonly start: number;
  readonly rowSize: number;
  readonly columns: Readonly<Record<string, { readonly offset: number; readonly width: number }>>;
}

export interface RowReference {
  readonly table: Table;
  readonly row: number;
}

function readStreams(metadata: Uint8Array): Map<string, Uint8Array> {
  const root = new ByteReader(metadata, 'the metadata root');
  if (root.u32() !== METADATA_SIGNATURE) damaged('the metadata has no signature');
  root.skip(8); // format version
  root.skip(root.u32() + 2); // runtime version and flags
  const streams = new Map<string, Uint8Array>();
  for (let count = root.u16(); count > 0; count--) {
    const [offset, size, start] = [root.u32(), root.u32(), root.at];
    while (root.u8() !== 0) if (root.at - start > LONGEST_STREAM_NAME) damaged('the name of a stream has no end');
    if (offset + size > metadata.length) damaged('a stream ends after the metadata');
    streams.set(decodeText(metadata, start, root.at - 1), metadata.subarray(offset, offset + size));
    root.at = aligned(root.at, 4);
  }
  return streams;
}

export class TableReader {
  private readonly tables: Uint8Array;
  private readonly strings: Uint8Array;
  private readonly blobs: Uint8Array;
  private readonly counts: number[] = [];
  private readonly layouts: Layout[] = [];
  private readonly texts = new Map<number, string>();
  private readonly orders = new Map<Table, Uint32Array>();

  constructor(image: Uint8Array) {
    const streams = readStreams(metadataOfImage(image));
    this.tables = streams.get('#~') ?? damaged('the metadata has no stream of tables');
    this.strings = streams.get('#Strings') ?? EMPTY;
    this.blobs = streams.get('#Blob') ?? EMPTY;
    const header = new ByteReader(this.tables, 'the stream of tables');
    header.skip(6); // format version
    const wideHeaps = header.u8();
    header.skip(1);
    const present = [header.u32(), header.u32()];
    header.skip(8); // which tables claim to be sorted
    for (let table = 0; table < TABLE_SLOTS; table++) {
      this.counts.push((present[table >> 5] >>> (table & 31)) & 1 ? header.u32() : 0);
    }
    for (let table = 0; table < TABLE_SLOTS; table++) {
      if (this.counts[table] === 0) continue;
      const columns: Record<string, { offset: number; width: number }> = {};
      let rowSize = 0;
      const declared = COLUMNS[table as KnownTable] ?? damaged(`table ${table} is not one of ECMA-335`);
      for (const [name, column] of Object.entries(declared)) {
        columns[name] = { offset: rowSize, width: columnWidth(column, this.counts, wideHeaps) };
        rowSize += columns[name].width;
      }
      this.layouts[table] = { start: header.skip(rowSize * this.counts[table]), rowSize, columns };
    }
  }

  count(table: Table): number {
    return this.counts[table];
  }

  cell<T extends KnownTable>(table: T, row: number, column: ColumnOf<T>): number {
    if (row < 1 || row > this.counts[table]) damaged(`table ${table} has no row ${row}`);
    const { start, rowSize, columns } = this.layouts[table];
    const { offset, width } = columns[column];
    const { tables } = this;
    const at = start + (row - 1) * rowSize + offset;
    const low = tables[at] | (tables[at + 1] << 8);
    return width === 2 ? low : (low | (tables[at + 2] << 16) | (tables[at + 3] << 24)) >>> 0;
  }

  string<T extends KnownTable>(table: T, row: number, column: ColumnOf<T>): string {
    const start = this.cell(table, row, column);
    let text = this.texts.get(start);
    if (text === undefined) {
      const end = this.strings.indexOf(0, start);
      if (end < 0) damaged('a name lies outside the heap of strings');
      if (end - start > LONGEST_NAME) damaged(`a name is longer than ${LONGEST_NAME} bytes`);
      text = decodeText(this.strings, start, end);
      this.texts.set(start, text);
    }
    return text;
  }

  blob<T extends KnownTable>(table: T, row: number, column: ColumnOf<T>): ByteReader {
    const heap = new ByteReader(this.blobs, 'the heap of blobs', this.cell(table, row, column));
    const start = heap.skip(heap.compressed());
    return new ByteReader(this.blobs, 'a signature or value', start, heap.at);
  }

  /** The rows of `target` from this row's entry in `column` up to the next row's. */
  list<T extends KnownTable>(table: T, row: number, column: ColumnOf<T>, target: Table): number[] {
    const limit = this.counts[target] + 1;
    const first = this.cell(table, row, column);
    const end = row < this.counts[table] ? this.cell(table, row + 1, column) : limit;
    if (first > end || end > limit) damaged(`the lists of table ${table} are out of order`);
    const rows: number[] = [];
    for (let it = first; it < end; it++) rows.push(it);
    return rows;
  }

  /** The rows whose `column` holds `key`. Each table is searched by one column only. */
  find<T extends KnownTable>(table: T, column: ColumnOf<T>, key: number): number[] {
    const order = this.orderOf(table, column);
    const count = this.counts[table];
    let low = 0;
    for (let high = count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.cell(table, order ? order[middle] : middle + 1, column) < key) low = middle + 1;
      else high = middle;
    }
    const rows: number[] = [];
    for (; low < count; low++) {
      const row = order ? order[low] : low + 1;
      if (this.cell(table, row, column) !== key) break;
      rows.push(row);
    }
    return rows;
  }

  /** Nothing where the rows are in order already, as the format demands of all but the maps of events and properties. */
  private orderOf<T extends KnownTable>(table: T, column: ColumnOf<T>): Uint32Array | undefined {
    if (table !== Table.EventMap && table !== Table.PropertyMap) return undefined;
    if (!this.orders.has(table)) {
      const rows = new Uint32Array(this.counts[table]).map((_, i) => i + 1);
      this.orders.set(
        table,
        rows.sort((a, b) => this.cell(table, a, column) - this.cell(table, b, column)),
      );
    }
    return this.orders.get(table);
  }
}

export function decodeIndex(index: CodedIndex, value: number): RowReference {
  const bits = tagBits(index);
  const table = index[value & ((1 << bits) - 1)] ?? Table.Unused;
  if (table === Table.Unused) damaged('an index names no table');
  return { table, row: value >>> bits };
}
