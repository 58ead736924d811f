/** Collects rows, strings and blobs, and lays them out as streams (II.24). */
import { aligned, ByteWriter } from './bytes';
import {
  COLUMNS,
  columnWidth,
  GUID_SIZE,
  type KnownTable,
  METADATA_SIGNATURE,
  type Row,
  SORT_KEYS,
  TABLE_SLOTS,
  type Table,
  WIDE_HEAP,
} from './format';
import { sha1 } from './guid';

const RUNTIME_VERSION = 'WindowsRuntime 1.4';
/** The bits of all tables that the format wants sorted, whether or not a file has them. */
const SORTED_TABLES = [0x3301fa00, 0x00001600];
const ROOT_FIXED_SIZE = 20;
const STREAM_HEADER_FIXED_SIZE = 8;

export class TableWriter {
  private readonly rows: Record<string, number>[][] = Array.from({ length: TABLE_SLOTS }, () => []);
  // Offset 0 of each heap is the empty entry.
  private readonly strings = new ByteWriter().u8(0);
  private readonly blobs = new ByteWriter().u8(0);
  private readonly stringOffsets = new Map([['', 0]]);
  private readonly blobOffsets = new Map<string, number>();

  /** Returns the number of the row. It changes only where rows are added out of their table's order. */
  add<T extends KnownTable>(table: T, row: Row<T>): number {
    return this.rows[table].push(row);
  }

  nextRow(table: Table): number {
    return this.rows[table].length + 1;
  }

  string(text: string): number {
    let offset = this.stringOffsets.get(text);
    if (offset === undefined) {
      offset = this.strings.length;
      this.strings.text(text).u8(0);
      this.stringOffsets.set(text, offset);
    }
    return offset;
  }

  blob(content: ByteWriter): number {
    const bytes = content.toBytes();
    const key = bytes.join();
    let offset = this.blobOffsets.get(key);
    if (offset === undefined) {
      offset = this.blobs.length;
      this.blobs.compressed(bytes.length).bytes(bytes);
      this.blobOffsets.set(key, offset);
    }
    return offset;
  }

  /** The one GUID, the module's version id, is a hash of the rest, so that equal input gives equal output. */
  finish(): Uint8Array {
    const streams: [string, Uint8Array][] = [
      ['#~', this.tableStream()],
      ['#Strings', this.strings.align(4).toBytes()],
      ['#US', new Uint8Array(4)],
      ['#Blob', this.blobs.align(4).toBytes()],
      ['#GUID', new Uint8Array(GUID_SIZE)],
    ];
    const padded = (text: string): number => aligned(text.length + 1, 4);
    let offset = ROOT_FIXED_SIZE + padded(RUNTIME_VERSION);
    for (const [name] of streams) offset += STREAM_HEADER_FIXED_SIZE + padded(name);
    const out = new ByteWriter().u32(METADATA_SIGNATURE).u16(1).u16(1).u32(0); // format version 1.1
    out.u32(padded(RUNTIME_VERSION)).text(RUNTIME_VERSION).u8(0).align(4);
    out.u16(0).u16(streams.length);
    for (const [name, bytes] of streams) {
      out.u32(offset).u32(bytes.length).text(name).u8(0).align(4);
      offset += bytes.length;
    }
    for (const [, bytes] of streams) out.bytes(bytes);
    const metadata = out.toBytes();
    metadata.set(sha1(metadata).subarray(0, GUID_SIZE), metadata.length - GUID_SIZE);
    return metadata;
  }

  private tableStream(): Uint8Array {
    const counts = this.rows.map((rows) => rows.length);
    const wideHeaps =
      (this.strings.length > 0xffff ? WIDE_HEAP.string : 0) | (this.blobs.length > 0xffff ? WIDE_HEAP.blob : 0);
    const present = [0, 0];
    for (let table = 0; table < TABLE_SLOTS; table++) if (counts[table] > 0) present[table >> 5] |= 1 << (table & 31);
    const out = new ByteWriter().u32(0).u8(2).u8(0).u8(wideHeaps).u8(1); // format version 2.0
    for (const word of [...present, ...SORTED_TABLES, ...counts.filter((count) => count > 0)]) out.u32(word);
    for (let table = 0; table < TABLE_SLOTS; table++) {
      if (counts[table] === 0) continue;
      const key = SORT_KEYS[table as Table];
      if (key) this.rows[table].sort((a, b) => a[key] - b[key]);
      const columns = Object.entries(COLUMNS[table as KnownTable]).map(([name, column]) => ({
        name,
        isWide: columnWidth(column, counts, wideHeaps) === 4,
      }));
      for (const row of this.rows[table]) {
        for (const { name, isWide } of columns) {
          if (isWide) out.u32(row[name]);
          else out.u16(row[name]);
        }
      }
    }
    return out.u8(0).align(4).toBytes();
  }
}
