/** The addresses of the CPU's own SFRs. */
export const SP = 0x81;
export const DPL = 0x82;
export const DPH = 0x83;
export const PSW = 0xd0;
export const ACC = 0xe0;
export const B = 0xf0;

/** What a call or an interrupt pushes. */
export const RETURN_ADDRESS_BYTES = 2;
