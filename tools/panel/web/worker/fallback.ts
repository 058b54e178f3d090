// Characters that the page's own fonts lack, such as Japanese, are painted by the browser.

/**
 * Fills `mask`, a square of `side` pixels, with the coverage of a character of `size` pixels whose
 * pen is at (`left`, `baseline`). Returns how far the pen then moves.
 */
export function paintCharacter(
  character: number,
  size: number,
  mask: Uint8Array,
  side: number,
  left: number,
  baseline: number,
): number {
  const context = new OffscreenCanvas(side, side).getContext("2d", { willReadFrequently: true });
  if (!context) {
    return 0;
  }
  const text = String.fromCodePoint(character);
  context.font = `${size}px sans-serif`;
  context.fillText(text, left, baseline);
  const { data } = context.getImageData(0, 0, side, side);
  mask.set(data.filter((_, index) => index % 4 === 3));
  return context.measureText(text).width;
}
