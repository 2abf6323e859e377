// Fails if a typical import is over its size budget.
import measureSizes from '../bench/size/index.js';

const over = await measureSizes();
if (over.length > 0) throw new Error(`Over budget: ${over.join('; ')}.`);
