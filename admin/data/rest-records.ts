// A source's schema strips, tidies and fills in what it reads. None of that is an edit, so none of it is written back.
import {
  alignRows,
  carryChanges,
  encodeValue,
  findDropped,
  type GroupShape,
  recordShapeOf,
  reviveValue,
  toPlainValue,
  unparsedRecords,
  withDropped,
} from '../../model/internal';
import { pick, type Row, type Schema } from '../schema';

export interface RestRecords {
  /** A record of the source as the screens hold it: with its dates, and with the keys that no schema names. */
  read(parsed: Row): Row;
  toBody(record: Row): Row;
  /** The body that makes the changes of `patch` to a record of the source, and no others. */
  toPatch(parsed: Row, patch: Row): Row;
}

/** @param own the source's schema */
export function createRestRecords(shape: GroupShape, own: Schema | undefined, isDecoded: boolean): RestRecords {
  const ownShape = own && recordShapeOf(own);
  const encode = (record: Row): Row => (isDecoded ? (encodeValue(shape, record) as Row) : record);
  const sentFor = (parsed: Row): Row | undefined =>
    own && (alignRows(ownShape ?? shape, unparsedRecords.get(parsed), parsed, !ownShape) as Row | undefined);
  const read = (parsed: Row): Row =>
    reviveValue(shape, withDropped(parsed, findDropped(sentFor(parsed), parsed)), 'output') as Row;
  return {
    read,
    toBody: (record) => toPlainValue(encode(record)) as Row,
    toPatch(parsed, patch) {
      const seen = read(parsed);
      // The whole record is encoded, since its discriminator says which codecs a field has.
      const edited = encode({ ...seen, ...patch });
      const sent = sentFor(parsed);
      const body = sent ? (carryChanges(sent, encode(seen), edited) as Row) : edited;
      return toPlainValue(pick(body, Object.keys(patch))) as Row;
    },
  };
}
