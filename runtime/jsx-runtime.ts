// The names that start with `$` are for the output of the Vite plugin.
export { $action, $branch, $fresh, $jsx, $live, $memo, $or, $pick, $state } from './compiled/props';
export { $template } from './compiled/template';
export { Fragment, jsx, jsx as jsxs } from './view/jsx';
export type { JSX } from './view/jsx-types';
