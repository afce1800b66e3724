export { type ExtraName, Scope, type ScopeOptions } from './scope';
export type { AddressSpace, Edit, Extent, Target } from './target';
export type { Value } from './value';
export { endOfPrologue } from './storage';
