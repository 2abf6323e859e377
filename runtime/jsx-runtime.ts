export { Fragment, jsx, jsx as jsxs } from './view/jsx';
export type { JSX } from './view/jsx-types';
