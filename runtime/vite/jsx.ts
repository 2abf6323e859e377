import type MagicString from 'magic-string';
import type { ESTree } from 'vite';
import { type Emitter, emitJsx, type Piece } from './emit';
import { isJsx } from './expressions';
import { createDecoder } from './jsx-text';
import { findReassigned } from './references';
import { type Node, walk } from './syntax';

/** Rewrites a module's JSX. Its expressions stay where they are, so the source map keeps them exactly. */
export async function compileJsx(program: ESTree.Program, output: MagicString): Promise<void> {
  const helpers = new Set<string>();
  const templates = new Map<string, string>();
  let prefix = '_hv';
  while (output.original.includes(prefix)) prefix += '_';
  const emitter: Emitter = {
    decode: await createDecoder(output.original),
    sourceOf: (node) => output.original.slice(node.start, node.end),
    changing: findReassigned(program),
    helper(name) {
      helpers.add(name);
      return prefix + name;
    },
    template(shape) {
      // JSON is valid JavaScript, and equal shapes share one template.
      const text = JSON.stringify(shape);
      if (!templates.has(text)) templates.set(text, prefix + templates.size);
      return templates.get(text) as string;
    },
  };

  function rewriteWithin(root: Node): void {
    walk(root, (node) => {
      if (!isJsx(node)) return;
      replace(node, emitJsx(emitter, node));
      return false;
    });
  }

  /** Writes the pieces' text over the gaps between the expressions that are kept. */
  function replace(node: Node, pieces: Piece[]): void {
    // The space is for `return<b />`.
    let [position, text] = [node.start, ' '];
    for (const piece of pieces) {
      if (typeof piece === 'string') text += piece;
      else {
        output.update(position, piece.start, text);
        rewriteWithin(piece);
        [position, text] = [piece.end, ''];
      }
    }
    output.update(position, node.end, text);
  }

  rewriteWithin(program);
  const declarations = [...templates].map(
    ([shape, name]) => `const ${name} = /* @__PURE__ */ ${emitter.helper('$template')}(${shape});`,
  );
  if (helpers.size === 0) return;
  const imports = [...helpers].map((name) => `${name} as ${prefix}${name}`).join(', ');
  const header = `import { ${imports} } from 'haversack/jsx-runtime';${declarations.join('')}`;
  output.prependLeft(program.body[0]?.start ?? 0, header);
}
