export { editsToSet } from './assignment';
export { type Completions, completionsFor } from './completion';
export { compileCondition, compileExpression } from './expression';
