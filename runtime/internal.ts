// What the other folders share that is not public. This file has no import path in the package.

export { isSameStatus, type ResourceStatus, toStatus } from './async/status';
export { suspending } from './async/suspending';
export { type Load, Task, type TaskState } from './async/task';
export { trackTask } from './async/tracked-task';
export { decode, encode, type Json, type JsonObject, needsNoEncoding } from './data/codec';
export { compareValues, isBlank } from './data/compare';
export { fold } from './data/fold';
export { deepEqual, getOwn, isPlainObject, isThenable, setOwn } from './data/objects';
export { describeFieldErrors, toFieldErrors } from './data/schema';
export { createRealm, perRealm } from './ownership/realm';
export { isTracking, Reads } from './signals/reads';
