import { Opcode, type Operation } from './operation';

/**
 * Makes polling fast. An instruction that has read a steady register takes that value for a constant, and runs at
 * full speed, until anything happens that could change the value or that has to be counted.
 */
export class RememberedReads {
  /** Rises whenever they are forgotten. */
  disturbances = 0;
  private readonly operations = new Set<Operation>();

  add(operation: Operation): void {
    this.operations.add(operation);
  }

  readonly forget = (): void => {
    this.disturbances = (this.disturbances + 1) & 0xffff;
    const { operations } = this;
    if (operations.size === 0) return;
    for (const operation of operations) operation.opcode = Opcode.Leave;
    operations.clear();
  };
}
