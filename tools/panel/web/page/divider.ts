// The line between the editor and the panel, which can be dragged, or moved with ← and →.

import { element } from "./dom";
import { readPreferences, writePreferences } from "./storage";

const STEPS: Record<string, number> = { ArrowLeft: -40, ArrowRight: 40 };

/** page.css keeps the width within bounds. */
function setWidth(pixels: number): void {
  document.body.style.setProperty("--editor-width", `${pixels}px`);
}

export function beginDivider(): void {
  const divider = element("divider", HTMLElement);
  const move = (editorWidth: number) => {
    setWidth(editorWidth);
    writePreferences({ editorWidth });
  };
  const { editorWidth } = readPreferences();
  if (editorWidth) {
    setWidth(editorWidth);
  }
  divider.onpointerdown = (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  };
  divider.onpointermove = (event) => {
    if (divider.hasPointerCapture(event.pointerId)) {
      move(Math.round(event.clientX));
    }
  };
  divider.onkeydown = (event) => {
    const step = STEPS[event.key];
    if (step) {
      move(divider.offsetLeft + step);
    }
  };
}
