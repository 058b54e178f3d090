/** An element of page.html, by its id. */
export function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`page.html has no #${id}`);
  }
  return found;
}

/** Leaves an element alone if it has the text already, so that a selection in it lasts. */
export function setText(id: string, text: string): void {
  const found = element(id, HTMLElement);
  if (found.textContent !== text) {
    found.textContent = text;
  }
}
