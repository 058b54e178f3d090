// The editor beside the panel: CodeMirror, set up for Lisp. Its colours are in page.css.

import { defaultKeymap, history, historyKeymap, indentSelection } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type StateEffect } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fault } from "../protocol";
import { lisp } from "./lisp";
import {
  breakpointLines,
  faultOffset,
  marks,
  setBreakpoints,
  setCurrentLine,
  setFault,
} from "./marks";
import { wrapping } from "./wrapping";

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "lisp-comment" },
  { tag: tags.keyword, class: "lisp-keyword" },
  { tag: tags.operator, class: "lisp-linear" },
  { tag: tags.string, class: "lisp-string" },
  { tag: [tags.number, tags.atom, tags.meta], class: "lisp-constant" },
  { tag: tags.definition(tags.variableName), class: "lisp-name" },
  { tag: tags.bracket, class: "lisp-bracket" },
]);

export interface EditorListener {
  edited(): void;
  toggledBreakpoint(): void;
}

export class Editor {
  private readonly view: EditorView;
  private currentLine = 0;

  constructor(
    parent: HTMLElement,
    private readonly listener: EditorListener,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Begins on another text, with no marks and nothing to undo. */
  open(text: string): void {
    const breakAtCursor = ({ state }: EditorView) => {
      this.toggleBreakpoint(state.doc.lineAt(state.selection.main.head).number);
      return true;
    };
    const extensions = [
      lisp,
      syntaxHighlighting(colours),
      bracketMatching(),
      highlightSpecialChars(),
      history(),
      marks((line) => this.toggleBreakpoint(line)),
      placeholder("Type a program, such as (+ 1 2)"),
      keymap.of([
        { key: "Tab", run: (view) => indentSelection(view) || true },
        { key: "F9", run: breakAtCursor },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      wrapping,
      EditorView.contentAttributes.of({ "aria-label": "The program" }),
      EditorView.updateListener.of((update) => update.docChanged && this.listener.edited()),
    ];
    this.currentLine = 0;
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get breakpoints(): number[] {
    return breakpointLines(this.view.state);
  }

  set breakpoints(lines: number[]) {
    if (lines.join() !== this.breakpoints.join()) {
      this.view.dispatch({ effects: setBreakpoints.of(lines) });
    }
  }

  focus(): void {
    this.view.focus();
  }

  markLine(line: number): void {
    const { doc } = this.view.state;
    if (line !== this.currentLine && line <= doc.lines) {
      this.currentLine = line;
      this.mark(setCurrentLine.of(line), line > 0 ? doc.line(line).from : null);
    }
  }

  markFault(fault: Fault | null): void {
    this.currentLine = -1; // the mark may have moved with the text
    this.mark(setFault.of(fault), fault && faultOffset(fault, this.view.state.doc));
  }

  /** Scrolls to `offset` too, unless the user is writing. */
  private mark(effect: StateEffect<unknown>, offset: number | null): void {
    const follows = offset !== null && !this.view.hasFocus;
    const scroll = follows ? [EditorView.scrollIntoView(offset, { yMargin: 60 })] : [];
    this.view.dispatch({ effects: [effect, ...scroll] });
  }

  private toggleBreakpoint(line: number): void {
    const lines = this.breakpoints;
    this.breakpoints = lines.includes(line)
      ? lines.filter((other) => other !== line)
      : [...lines, line];
    this.listener.toggledBreakpoint();
  }
}
