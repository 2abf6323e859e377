import type { Findings, FormNode } from './node-types';
import type { ErrorsByPath, Verdict } from './types';

/** Hands each message of the verdicts about `node` to the part that it names. Gives nothing if there are none. */
export function toFindings(node: FormNode, verdicts: readonly Verdict[]): Findings | undefined {
  const findings = new Map<FormNode, string[]>();
  for (const verdict of verdicts) {
    const byPath = (typeof verdict === 'string' || Array.isArray(verdict) ? { '': verdict } : verdict) as ErrorsByPath;
    for (const [path, messages] of Object.entries(byPath ?? {})) {
      if (!messages?.length) continue;
      const target = locate(node, path);
      findings.set(target, (findings.get(target) ?? []).concat(messages));
    }
  }
  return findings.size > 0 ? findings : undefined;
}

/** The deepest node on `path`. Longer keys are tried first, since a field's own name may hold a dot. */
function locate(node: FormNode, path: string): FormNode {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const child = node.children().get(path.slice(0, end));
    if (child) return locate(child, path.slice(end + 1));
  }
  return node;
}
