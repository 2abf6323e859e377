// What a person does not type: a new record's key, and the fields that the server fills in.
import type { CollectionModel } from '../../model/index';
import { firstNumberOf, isProvisionalKey, toFieldValue } from '../../model/internal';
import { createId } from '../../offline/index';
import type { Key, Row } from '../schema';
import type { Field } from './fields';

export interface Given {
  /** Whether a person never types the key. */
  isKeyMade: boolean;
  /** Whether the server gives the key. */
  isKeyNumbered: boolean;
  /** The fields that the model has the server fill in. The key may be one. */
  generated: string[];
  /** Whether a key only stands in for the number that the server will give. */
  isProvisional(key: unknown): boolean;
  /** A value for a new record's key that the schema takes. */
  makeKey(): Key;
  /** A record with values that the schema takes in place of those that are not given yet. */
  withStandIns(record: Row): Row;
  /** A record whose given values are those of `stored`. */
  withGiven(record: Row, stored: Row): Row;
  /** A new record as it is to be stored: without a key that is the server's to give, or with a device's stand-in. */
  toNew(record: Row): Row;
}

interface Circumstances {
  key: Field;
  rules: CollectionModel | undefined;
  isOffline: boolean;
  /** That of an open model's store. */
  newKey: (() => Key) | undefined;
}

export function describeGiven({ key, rules, isOffline, newKey }: Circumstances): Given {
  const keyField = key.key;
  const generated = [...(rules?.generated.keys() ?? [])];
  // Two devices that are offline cannot agree on the next number, unless a model replaces theirs with the server's.
  const isKeyMade =
    generated.includes(keyField) || (keyField === 'id' && (key.type === 'string' || !isOffline || Boolean(newKey)));
  const isKeyNumbered = isKeyMade && (rules?.numbersKeys ?? key.type === 'number');
  const isProvisional = (value: unknown): boolean => isKeyNumbered && Boolean(newKey) && isProvisionalKey(value);

  function makeKey(): Key {
    if (isKeyNumbered)
      return rules
        ? (toFieldValue(rules, keyField, firstNumberOf(rules, keyField)) as Key)
        : Math.max(1, key.constraints?.min ?? 1);
    if (newKey) return newKey();
    return /uuid|guid/.test(key.format ?? '')
      ? createId().replace(/(.{8})(.{4}).(...).(...)/, '$1-$2-4$3-8$4-')
      : createId();
  }

  function withGiven(record: Row, stored: Row): Row {
    const result = { ...record };
    for (const field of isKeyNumbered ? [keyField, ...generated] : generated) {
      if (stored[field] === undefined) delete result[field];
      else result[field] = stored[field];
    }
    return result;
  }

  return {
    isKeyMade,
    isKeyNumbered,
    generated,
    isProvisional,
    makeKey,
    withGiven,
    withStandIns(record) {
      const result = { ...record };
      if (isKeyNumbered && (result[keyField] === undefined || isProvisional(result[keyField])))
        result[keyField] = makeKey();
      for (const [field, kind] of rules?.generated ?? []) {
        if (rules && !kind.endsWith('By'))
          result[field] ??= toFieldValue(rules, field, kind === 'sequence' ? firstNumberOf(rules, field) : new Date());
      }
      return result;
    },
    toNew: (record) => withGiven(record, isKeyNumbered ? { [keyField]: newKey?.() } : {}),
  };
}
