// ArkType's messages have no beginning of their own, so its issues are told by their codes.
import type { Issue } from '../../model/internal';

interface ArkIssue extends Issue {
  rule?: unknown;
  exclusive?: boolean;
  meta?: { description?: string; keyword?: string };
}

const LIMITS: Record<string, [code: 'too_small' | 'too_big', origin?: string]> = {
  min: ['too_small', 'number'],
  max: ['too_big', 'number'],
  after: ['too_small', 'date'],
  before: ['too_big', 'date'],
  minLength: ['too_small'],
  maxLength: ['too_big'],
};

/** What Zod would say of the same fault. It gives nothing where the words are the app's, or say more than ours would. */
export function toZodTerms(issue: Issue, input: unknown): Record<string, unknown> | undefined {
  const { code = '', message, rule, exclusive, meta } = issue as ArkIssue;
  if (meta?.description && !meta.keyword) return;
  const format = /^string\.(email|url)$/.exec(meta?.keyword ?? '')?.[1];
  if (format) return { code: 'invalid_format', format };
  const exact = code === 'exactLength';
  const [limit, origin = Array.isArray(input) ? 'array' : 'string'] = LIMITS[exact ? 'minLength' : code] ?? [];
  if (limit) return { code: limit, origin, minimum: rule, maximum: rule, inclusive: !exclusive, exact };
  if (code === 'divisor') return rule === 1 ? { code: 'int' } : { code: 'not_multiple_of', divisor: rule };
  if (code === 'pattern' && !meta?.description) return { code: 'invalid_format', format: 'regex' };
  if (/^must be (true|(".*"|-?[\d.]+)( or .+)?)$/.test(message)) return { code: 'invalid_value' };
  if (message.startsWith('must be valid according to ')) return { code: 'custom' };
}
