import { batch, effect } from 'haversack';
import { useQueryState } from 'haversack/router';

const q = useQueryState('q', '');
const page = useQueryState('page', 1, { history: 'push' });
const slow = useQueryState('slow', '', { debounce: 300 });
const seen: string[] = [];
effect(() => seen.push(`${q()} ${page()}`));

Object.assign(window, { q, page, slow, seen, batch });
