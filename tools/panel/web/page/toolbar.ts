// The page's own buttons, menus and shortcuts.

import type { Program } from "../protocol";
import { element } from "./dom";
import { acceptDrops, readProgram, saveProgram } from "./files";
import { forgetLink, writeLink } from "./link";
import { inLanguage, languageOf, makeProgram } from "./program";
import { showNotice } from "./readout";
import { listDrafts } from "./storage";
import type { Workbench } from "./workbench";

interface Choice {
  label: string;
  hint: string;
  program: Program;
  draftKey: string;
}

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "short" });

function draftChoices(): Choice[] {
  return listDrafts().map(({ key, program, time }) => ({
    label: `${program.name} (${DATE.format(time)})`,
    hint: program.text.slice(0, 200),
    program,
    draftKey: key,
  }));
}

export class Toolbar {
  private readonly menu = element("programs", HTMLSelectElement);
  private readonly language = element("language", HTMLSelectElement);
  private readonly optimize = element("optimize", HTMLInputElement);
  private readonly picker = element("file", HTMLInputElement);
  private choices = new Map<Element, Choice>();

  constructor(
    private readonly workbench: Workbench,
    private readonly tour: Program,
  ) {
    const { menu, language, optimize, picker } = this;
    const actions: Record<string, () => void> = {
      run: () => workbench.run(),
      new: () => this.beginProgram(),
      open: () => this.chooseFile(),
      save: () => saveProgram(workbench.program),
      link: () => this.copyLink(),
      reset: () => workbench.resetMachine(),
    };
    for (const [id, action] of Object.entries(actions)) {
      element(id, HTMLButtonElement).onclick = action;
    }
    const shortcuts: Record<string, string> = { Enter: "run", KeyO: "open", KeyS: "save" };
    const takeShortcut = (event: KeyboardEvent) => {
      const action = actions[shortcuts[event.code] ?? ""];
      if (action && (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey) {
        event.preventDefault();
        event.stopPropagation();
        action();
      }
    };
    addEventListener("keydown", takeShortcut, true);

    menu.onfocus = () => this.update(); // drafts change with each key, and in other tabs
    menu.onchange = () => this.openChoice();
    language.onchange = () => workbench.change(inLanguage(workbench.program, language.value));
    optimize.onchange = () =>
      workbench.change({ ...workbench.program, unoptimized: !optimize.checked });
    picker.onchange = () => picker.files?.[0] && this.openFile(picker.files[0]);
    acceptDrops((file) => this.openFile(file));
  }

  /** Shows the workbench's program. */
  update(): void {
    const { program, examples } = this.workbench;
    const tour = { ...this.tour, summary: "The program of the panel's tour." };
    const exampleChoices = [tour, ...examples].map(({ name, text, summary }) => ({
      label: name,
      hint: summary,
      program: makeProgram(name, text),
      draftKey: "",
    }));
    const drafts = draftChoices();
    const heading = new Option(drafts.length > 0 ? "Examples, drafts" : "Examples", "", true, true);
    heading.hidden = true;
    this.choices = new Map();
    this.menu.replaceChildren(
      heading,
      ...this.group("Your drafts", drafts),
      ...this.group("Examples", exampleChoices),
    );
    this.language.value = languageOf(program);
    this.optimize.checked = !program.unoptimized;
    document.title = `${program.name} – Rondo`;
  }

  chooseFile(): void {
    this.picker.value = ""; // so that the same file can be opened again
    this.picker.click();
  }

  private group(label: string, choices: Choice[]): HTMLElement[] {
    const group = document.createElement("optgroup");
    group.label = label;
    for (const choice of choices) {
      const option = group.appendChild(new Option(choice.label));
      option.title = choice.hint;
      this.choices.set(option, choice);
    }
    return choices.length > 0 ? [group] : [];
  }

  private open(program: Program, draftKey = ""): void {
    showNotice("");
    forgetLink();
    this.workbench.open({ program, draftKey });
    this.workbench.screen.focus();
  }

  private openChoice(): void {
    const choice = this.choices.get(this.menu.selectedOptions[0] ?? this.menu);
    if (choice) {
      this.open(choice.program, choice.draftKey);
    }
  }

  private beginProgram(): void {
    this.open(inLanguage(makeProgram("program", ""), this.language.value));
    this.workbench.editor.focus();
  }

  private async openFile(file: File): Promise<void> {
    try {
      this.open(await readProgram(file, this.workbench.program));
    } catch (error) {
      showNotice(`Cannot open ${file.name}: ${error instanceof Error ? error.message : error}`);
    }
  }

  private async copyLink(): Promise<void> {
    history.replaceState(null, "", writeLink(this.workbench.link));
    try {
      await navigator.clipboard.writeText(location.href);
      showNotice("Copied a link to this program, machine and cycle.");
    } catch {
      showNotice("The address bar now has a link to this program, machine and cycle.");
    }
  }
}
