// The editor is narrow, so long lines wrap. The rest of such a line hangs under its start, so that
// the indentation still shows the program's shape.

import { countColumn, type Extension, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

const HANG_COLUMNS = 3;
const COLUMNS_MAX = 24;

function hangLines({ state, viewport }: EditorView): DecorationSet {
  const lines = new RangeSetBuilder<Decoration>();
  for (let at = viewport.from; at <= viewport.to; at = state.doc.lineAt(at).to + 1) {
    const { text, from } = state.doc.lineAt(at);
    const indent = countColumn(/^\s*/.exec(text)?.[0] ?? "", state.tabSize);
    const style = `--hang: ${Math.min(indent + HANG_COLUMNS, COLUMNS_MAX)}ch`;
    lines.add(from, from, Decoration.line({ attributes: { style } }));
  }
  return lines.finish();
}

export const wrapping: Extension = [EditorView.lineWrapping, EditorView.decorations.of(hangLines)];
