import type { BacklogLayout } from '../format/backlogs.js';
import { type Bytes, formatOf } from '../format/envelope.js';
import { cellBytes, type Layout, readLayout, type TableLayout } from '../format/layout.js';
import { type RowSet, search } from '../format/row-sets.js';
import { Band } from './band.js';
import { NEW, Origins, PatchWriter } from './patch-writer.js';

/** Where a band is in one file, and how many rows it has. */
type Extent = [at: number, rows: number];
const NOWHERE: Extent = [0, 0];

function tickOf({ file, tickAt }: Layout): Extent {
  return formatOf(file) === 1 ? NOWHERE : [tickAt, 8];
}

function originsOf(places: Int32Array): Origins {
  const origins = new Origins();
  for (let n = 0; n < places.length; n++) origins.add(places[n]);
  return origins;
}

/** Pairs the parts of two snapshots. Entities are paired by id, so it does not matter where their rows have gone. */
class Pairing {
  private readonly older: Layout;
  private readonly newer: Layout;
  private readonly writer: PatchWriter;
  /** For each id of the newer snapshot, its place in the older, or `NEW`. */
  private readonly places: Int32Array;

  constructor(older: Layout, newer: Layout) {
    this.older = older;
    this.newer = newer;
    this.writer = new PatchWriter(older.file, newer.file);
    this.places = new Int32Array(newer.ids.length);
    for (let n = 0; n < newer.ids.length; n++) {
      const place = older.index.placeOf(newer.ids[n]);
      this.places[n] = place >= 0 && older.ids[place] === newer.ids[n] ? place : NEW;
    }
  }

  patch(): Uint8Array<ArrayBuffer> {
    const { older, newer } = this;
    this.bytes([0, older.idsAt], [0, newer.idsAt]);
    this.band([older.idsAt, older.ids.length], [newer.idsAt, newer.ids.length], [8], originsOf(this.places));
    this.rowSet(older, newer);
    this.bytes(tickOf(older), tickOf(newer));
    const byHeading = new Map(older.backlogs.map((backlog) => [backlog.heading, backlog]));
    for (const backlog of newer.backlogs) this.backlog(byHeading.get(backlog.heading), backlog);
    const bySchema = new Map(older.tables.map((table) => [table.schema, table]));
    for (const table of newer.tables) this.table(bySchema.get(table.schema), table);
    return this.writer.finish(Math.max(formatOf(older.file), formatOf(newer.file)));
  }

  private backlog(old: BacklogLayout | undefined, now: BacklogLayout): void {
    this.bytes(old ? [old.at, old.rowsAt[0] - old.at] : NOWHERE, [now.at, now.rowsAt[0] - now.at]);
    now.rows.forEach((rowSet, n) => {
      this.rowSet(old && { rowSet: old.rows[n], rowsAt: old.rowsAt[n] }, { rowSet, rowsAt: now.rowsAt[n] });
    });
  }

  private table(old: TableLayout | undefined, now: TableLayout): void {
    this.bytes(old ? [old.at, old.rowsAt - old.at] : NOWHERE, [now.at, now.rowsAt - now.at]);
    this.rowSet(old, now);
    const sources = this.sourcesOf(old, now);
    const widths = now.definition.fields.map(cellBytes);
    const base: Extent = old ? [old.columnsAt, old.members.length] : NOWHERE;
    this.band(base, [now.columnsAt, now.members.length], widths, originsOf(sources));
    now.texts.forEach((text, position) => {
      if (!text) return;
      const { at = 0, lengths = new Uint32Array(0) } = old?.texts[position] ?? {};
      const starts = new Uint32Array(lengths.length + 1);
      for (let n = 0; n < lengths.length; n++) starts[n + 1] = starts[n] + lengths[n];
      const origins = new Origins();
      text.lengths.forEach((length, n) => {
        origins.add(sources[n] !== NEW && lengths[sources[n]] === length ? starts[sources[n]] : NEW, length);
      });
      this.band([at, starts[lengths.length]], [text.at, text.bytes.length], [1], origins);
    });
  }

  /** For each value of the newer table, which value of the older one belongs to the same entity. */
  private sourcesOf(old: TableLayout | undefined, { definition, members }: TableLayout): Int32Array {
    const sources = new Int32Array(members.length).fill(NEW);
    if (!old) return sources;
    if (definition.kind === 'singleton') return sources.fill(0);
    for (let n = 0, next = 0; n < members.length; n++) {
      const place = this.places[members[n]];
      if (place === NEW) continue;
      sources[n] = next < old.members.length && old.members[next] === place ? next : search(old.members, place);
      if (sources[n] !== NEW) next = sources[n] + 1;
    }
    return sources;
  }

  private rowSet(old: { rowSet: RowSet; rowsAt: number } | undefined, now: { rowSet: RowSet; rowsAt: number }): void {
    const before = old?.rowSet ?? new Uint32Array(0);
    const origins = new Origins();
    for (let n = 0, at = 0; n < now.rowSet.length; n += 2) {
      while (at < before.length && before[at] < now.rowSet[n]) at += 2;
      origins.add(before[at] === now.rowSet[n] ? at / 2 : NEW);
    }
    this.band([old?.rowsAt ?? 0, before.length / 2], [now.rowsAt, now.rowSet.length / 2], [8], origins);
  }

  /** Pairs two stretches byte for byte. */
  private bytes(base: Extent, result: Extent): void {
    const shared = Math.min(base[1], result[1]);
    this.band(base, result, [1], new Origins().add(0, shared).add(NEW, result[1] - shared));
  }

  private band(base: Extent, result: Extent, widths: number[], origins: Origins): void {
    this.writer.add(new Band(this.older.file, ...base, widths), new Band(this.newer.file, ...result, widths), origins);
  }
}

/** A patch that `applyDiff` turns from one snapshot into the other. Its size follows what changed. */
export function diff(older: Bytes, newer: Bytes): Uint8Array<ArrayBuffer> {
  return new Pairing(readLayout(older), readLayout(newer)).patch();
}
