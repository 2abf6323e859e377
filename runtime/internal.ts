// What the other folders share that is not public. This file has no import path in the package.

export { isSameStatus, type ResourceStatus, toStatus } from './async/status';
export { suspending } from './async/suspending';
export { type Load, Task, type TaskState } from './async/task';
export { trackTask } from './async/tracked-task';
export { decode, encode, type Json, type JsonObject, needsNoEncoding } from './data/codec';
export { compareValues, isBlank } from './data/compare';
export { fold } from './data/fold';
export { deepEqual, getOwn, identities, isPlainObject, isThenable, setOwn } from './data/objects';
export { despitePageCache } from './data/page-cache';
export { describeFieldErrors, toFieldErrors } from './data/schema';
export { TYPED } from './hydration/typed';
export { renderMarkup, renderToString } from './markup/render-to-string';
export { escapeHtml } from './markup/to-html';
export { setAmbientOwnerSource } from './ownership/ambient';
export { provideOnDemand } from './ownership/capability';
export { createRealm, perRealm } from './ownership/realm';
export { readUpTo } from './requests/body';
export { isFromOwnSite } from './requests/origin';
export { isTracking, Reads } from './signals/reads';
export { picks } from './view/attributes';
export { Directive, type Props } from './view/description';
export { childrenOf, toElementProps } from './view/lazy-props';
export { MemoryNode } from './view/memory-adapter';
