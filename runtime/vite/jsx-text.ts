import { transformWithOxc } from 'vite';
import { parseModule, walk } from './syntax';

const ENTITY = /&#?\w+;/g;
const characters = new Map<string, string>();

/** Returns a function that decodes the entities in a file's JSX. Vite's own JSX transform is asked what each means. */
export async function createDecoder(code: string): Promise<(text: string) => string> {
  for (const entity of new Set(code.match(ENTITY))) {
    if (characters.has(entity)) continue;
    const compiled = await transformWithOxc(`<a b="${entity}" />`, 'entity.jsx', { jsx: { runtime: 'classic' } });
    walk(parseModule(compiled.code, 'entity.js'), (node, parent) => {
      if (node.type === 'Literal' && parent?.type === 'Property') characters.set(entity, String(node.value));
    });
  }
  return (text) => text.replace(ENTITY, (entity) => characters.get(entity) ?? entity);
}

/** JSX text loses the spaces around each line break, and its lines are joined by one space. */
export function joinLines(text: string): string {
  return text
    .split(/[ \t]*(?:\r\n?|\n)[ \t]*/)
    .filter(Boolean)
    .join(' ');
}
