import { onChangeOf } from '../core/register';
import type { CheckWiring } from './check';
import { mentionOf } from './firmware-map';

const LINES = ['SCL', 'SDA'] as const;

/** `P1 = 0` holds the bus low, and the START that the firmware then asks for never comes. */
export function checkI2cLatches({ registers, ports, findings, authors }: CheckWiring): void {
  const [i2en, sta] = [registers.bits('I2EN'), registers.bits('STA')];
  for (const line of LINES) {
    const pin = ports.pins.find(({ info }) => info.functions.includes(line))!;
    const { name, port, bit } = pin.info;
    const latch = registers.bits(`P${port}_${bit}`);
    const author = authors.of(latch);
    const explain = (place: string): string =>
      `${place} clears the latch of ${name}, which holds ${line} low against the bus, so the START that ` +
      `${mentionOf(findings.firmware, findings.blame())} asks for never comes. Keep the latches of SCL and SDA at 1, ` +
      'as in P1 |= 0x0C.';
    onChangeOf([i2en, sta], () => {
      if (i2en.isSet && sta.isSet && !latch.isSet && pin.mode !== 'input-only')
        findings.report('pin-conflict', explain, author());
    });
  }
}
