// Rules that are taken out of the source, to show that the audit misses none of them.
import type { Fault } from '../faults';

export const MODEL_FAULTS: Record<string, Pick<Fault, 'finding' | 'source'>> = {};
