// Hooks act on the steps of a choice or a flag, such as a status, so the server sees each.
import { everyChildOf, isGroup, leavesOf, recordShapeOf, type Shape } from '../../../model/internal';
import { getOwn, isPlainObject } from '../../../runtime/internal';
import type { LocalEdit } from '../../device/edits';
import type { Table } from '../table';

/** Whether an update changes a choice or a flag, at any depth. */
export function isStep({ model }: Table, { before = {}, after = {} }: LocalEdit): boolean {
  const root = recordShapeOf(model.schema);
  if (!root) return false;
  return leavesOf(before, after).some(({ path, base, local }) =>
    path
      .reduce((shapes, name) => shapes.flatMap((shape) => partsAt(shape, name)), [root])
      .some((shape) => differsInChoice(shape, base, local)),
  );
}

/** The shapes that a field, or an item of a list, may have. */
function partsAt(shape: Shape, name: string): Shape[] {
  if (isGroup(shape)) return everyChildOf(shape).flatMap(([key, child]) => (key === name ? child : []));
  if (shape.type === 'array') return [shape.item];
  if (shape.type !== 'other') return [];
  const { kind, item = [], members = [] } = shape;
  if (kind === 'tuple') return [members[Number(name)] ?? item].flat();
  return [item, members.flatMap((member) => partsAt(member, name))].flat();
}

/** A whole object or list may have come or gone, with the choices in it. */
function differsInChoice(shape: Shape, from: unknown, to: unknown): boolean {
  if (from === to) return false;
  if (shape.type === 'enum' || shape.type === 'boolean') return true;
  const [was, is] = [byName(from), byName(to)];
  return Object.keys({ ...was, ...is }).some((name) =>
    partsAt(shape, name).some((part) => differsInChoice(part, getOwn(was, name), getOwn(is, name))),
  );
}

function byName(value: unknown): Record<string, unknown> {
  if (Array.isArray(value) || value instanceof Set) return Object.fromEntries([...value].entries());
  return isPlainObject(value) ? value : {};
}
