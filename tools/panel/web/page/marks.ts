// What the editor shows of the run: breakpoints in the gutter, the current line, and an error in
// its place. Each moves with the text as that is edited.

import {
  type EditorState,
  type Extension,
  type Range,
  RangeSet,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  gutter,
  lineNumbers,
  WidgetType,
} from "@codemirror/view";
import type { Fault } from "../protocol";

export const setBreakpoints = StateEffect.define<number[]>();
/** 0 for none. */
export const setCurrentLine = StateEffect.define<number>();
export const setFault = StateEffect.define<Fault | null>();

function hasLine(text: Text, line: number): boolean {
  return line >= 1 && line <= text.lines;
}

class Dot extends GutterMarker {
  override elementClass = "breakpoint";
}

const dot = new Dot();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(marks, { effects, changes, newDoc }) {
    const lines = effects.findLast((effect) => effect.is(setBreakpoints))?.value;
    if (!lines && changes.empty) {
      return marks;
    }
    const moved = lines ?? linesOf(marks.map(changes), newDoc);
    const present = moved.filter((line: number) => hasLine(newDoc, line));
    return RangeSet.of(
      present.map((line: number) => dot.range(newDoc.line(line).from)),
      true,
    );
  },
});

function linesOf(marks: RangeSet<GutterMarker>, text: Text): number[] {
  const lines = new Set<number>();
  for (const mark = marks.iter(); mark.value; mark.next()) {
    lines.add(text.lineAt(mark.from).number);
  }
  return [...lines];
}

export function breakpointLines(state: EditorState): number[] {
  return linesOf(state.field(breakpoints), state.doc);
}

/** A field of decorations that `decorate` makes afresh at each `effect`. */
function decorations<Value>(
  effect: ReturnType<typeof StateEffect.define<Value>>,
  decorate: (value: Value, text: Text) => Range<Decoration>[],
): Extension {
  return StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(marks, { effects, changes, newDoc }) {
      const latest = effects.findLast((each) => each.is(effect));
      return latest ? Decoration.set(decorate(latest.value, newDoc), true) : marks.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
}

const currentLine = decorations(setCurrentLine, (line, text) =>
  hasLine(text, line) ? [Decoration.line({ class: "current" }).range(text.line(line).from)] : [],
);

class FaultNote extends WidgetType {
  constructor(private readonly message: string) {
    super();
  }

  override toDOM(): HTMLElement {
    const note = document.createElement("div");
    note.className = "fault-note";
    note.textContent = this.message;
    return note;
  }
}

/** The compiler counts characters, and JavaScript halves of surrogate pairs. */
export function faultOffset(fault: Fault, text: Text): number | null {
  if (!hasLine(text, fault.line)) {
    return null;
  }
  const line = text.line(fault.line);
  return line.from + [...line.text].slice(0, Math.max(fault.column - 1, 0)).join("").length;
}

const faultInPlace = decorations(setFault, (fault, text) => {
  const from = fault && faultOffset(fault, text);
  if (!fault || from === null) {
    return [];
  }
  const end = text.lineAt(from).to;
  const word = /^[([]?[^\s()[\]]+|^./u.exec(text.sliceString(from, end))?.[0] ?? "";
  const note = Decoration.widget({ widget: new FaultNote(fault.message), block: true, side: 1 });
  const underline = Decoration.mark({ class: "fault" });
  return word ? [underline.range(from, from + word.length), note.range(end)] : [note.range(end)];
});

/** `toggle` is called with the line whose margin is clicked. */
export function marks(toggle: (line: number) => void): Extension {
  const domEventHandlers = {
    mousedown(view: EditorView, block: { from: number }): boolean {
      toggle(view.state.doc.lineAt(block.from).number);
      return true;
    },
  };
  return [
    breakpoints,
    gutter({
      class: "breakpoints",
      markers: (view) => view.state.field(breakpoints),
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    currentLine,
    faultInPlace,
  ];
}
