export { Fragment, jsx as jsxDEV } from './view/jsx';
export type { JSX } from './view/jsx-types';
