// The page follows the panel's theme and size of type. It begins with the theme that was last used,
// or else the system's.

import { readPreferences, writePreferences } from "./storage";

const root = document.documentElement;

export function beginTheme(): void {
  const light = readPreferences().light ?? matchMedia("(prefers-color-scheme: light)").matches;
  root.classList.toggle("light", light);
}

export function isLight(): boolean {
  return root.classList.contains("light");
}

export function setLight(light: boolean): void {
  if (light !== isLight()) {
    root.classList.toggle("light", light);
    writePreferences({ light });
  }
}

export function setZoom(zoom: number): void {
  root.style.setProperty("--zoom", String(zoom));
}
