export { editsToSet } from './assignment';
export { type Completions, completionsFor } from './completion';
export { compileCondition, compileExpression, type Expression } from './expression';
