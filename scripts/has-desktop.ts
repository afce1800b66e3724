/** Whether a program can open a window here. */
export const HAS_DESKTOP = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
