// How the tiles share the screen. It depends on nothing but the space and their number, so that a
// bed keeps its place whatever happens in it.

const LEAST_FONT_PX = 12;
const GREATEST_FONT_PX = 60;
// What a tile needs, in units of its font's size. A wide one gives each vital a row.
const COMPACT = { width: 14, height: 14.6 };
const WIDE = { width: 23, height: 16.5 };
const LEAST_WIDE_FONT_PX = 13;
const TALLEST = 17;

/** @param {number} width @param {number} height */
export function shapeOf(width, height) {
  const fontFor = (/** @type {typeof WIDE} */ need) =>
    Math.min(width / need.width, height / need.height, GREATEST_FONT_PX);
  const isWide = fontFor(WIDE) >= LEAST_WIDE_FONT_PX && width > 1.25 * height;
  const fontPx = Math.max(LEAST_FONT_PX, fontFor(isWide ? WIDE : COMPACT));
  const heightPx = Math.min(Math.max(height, COMPACT.height * fontPx), TALLEST * fontPx);
  return { isWide, fontPx, heightPx: Math.floor(heightPx) };
}

/**
 * The columns that give the largest tiles. If the tiles cannot all fit, it is as many as fit across.
 * @param {number} count @param {number} width @param {number} height @param {number} gap
 */
export function layoutOf(count, width, height, gap) {
  const most = Math.floor((width + gap) / (COMPACT.width * LEAST_FONT_PX + gap));
  const options = Array.from({ length: Math.max(1, Math.min(most, count)) }, (_, index) => {
    const columns = index + 1;
    const rows = Math.max(1, Math.ceil(count / columns));
    const [across, down] = [(width + gap) / columns - gap, (height + gap) / rows - gap];
    const size = Math.min(across / COMPACT.width, down / COMPACT.height);
    return { size, layout: { columns, ...shapeOf(across, down) } };
  });
  return options.reduce((best, option) => (option.size > best.size ? option : best)).layout;
}
