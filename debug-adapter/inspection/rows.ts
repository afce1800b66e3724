import type { Input } from '../../emulator/inputs';
import { editsToSet } from '../../firmware/expressions';
import type { Value } from '../../firmware/values';
import { memoryReference } from './memory-reference';

/** A line of the Variables view. */
export interface Row {
  readonly name: string;
  /** Reads the machine afresh. */
  text(): string;
  readonly type?: string;
  readonly value?: Value;
  readonly memoryReference?: string;
  /** Set for an array, whose children the editor fetches in pages. */
  readonly length?: number;
  children?(start?: number, count?: number): Row[];
  /** The inputs that give it the value that the user typed. */
  edit?(text: string): Input[];
}

export function rowOf(value: Value): Row {
  const { name, typeName, extent, childCount, type, isEditable } = value;
  return {
    name,
    value,
    type: typeName,
    text: () => value.text,
    memoryReference: extent && memoryReference(extent.space, extent.address),
    length: type.kind === 'array' ? childCount : undefined,
    children: childCount > 0 ? (start, count) => value.children(start, count).map(rowOf) : undefined,
    edit: isEditable ? (text) => editsToSet(value, text) : undefined,
  };
}
