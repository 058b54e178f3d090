// Colouring and indentation for Lisp, and for assembly, whose data are Lisp's.

import { StreamLanguage, type StreamParser, type StringStream } from "@codemirror/language";

/** Forms whose later lines are indented by two, and not under their first argument. */
const BODY_FORM =
  /^(def.*|with-.*|do(|\*|list|times)|d?let\*?|lambda|labels|flet|macrolet|if-.*|when|unless|prog[n12]|.*case|.*-bind|block|catch|unwind-protect)$/i;
const OTHER_FORM = /^(if|cond|quote|function|funcall|values|and|or|loop|set[fq]|return.*|throw)$/i;
/** The operations that copy and destroy, which a linear program is about. */
const LINEAR = /^(dup|kill|drop)$/i;
const NUMBER = /^[+-]?(\d+(\/\d+|\.\d*)?|\.\d+)([edfsl][+-]?\d+)?$/i;
const WORD = /^(\\.|\|[^|]*\||[^\s()[\]"';`,])+/;

interface List {
  /** The column at which a further line of it begins. */
  indent: number;
  expects: "head" | "name" | "first argument" | "more";
}

interface State {
  lists: List[];
  inString: boolean;
  commentDepth: number;
}

function readString(stream: StringStream, state: State): string {
  stream.match(/^(\\.?|[^"\\])*/);
  state.inString = !stream.eat('"');
  return "string";
}

function readComment(stream: StringStream, state: State): string {
  while (state.commentDepth > 0 && !stream.eol()) {
    if (stream.match("#|")) {
      state.commentDepth++;
    } else if (stream.match("|#")) {
      state.commentDepth--;
    } else {
      stream.next();
    }
  }
  return "comment";
}

/** Notes that a datum begins in the innermost list, and returns what that list expected. */
function beginDatum(stream: StringStream, state: State): List["expects"] {
  const list = state.lists.at(-1);
  if (!list) {
    return "more";
  }
  const expected = list.expects;
  if (expected === "first argument") {
    list.indent = stream.column();
  }
  list.expects = "more";
  return expected;
}

function styleHead(word: string, list: List): string {
  if (BODY_FORM.test(word)) {
    list.indent++;
    list.expects = /^def/i.test(word) ? "name" : "more";
    return "keyword";
  }
  list.expects = "first argument";
  return OTHER_FORM.test(word) ? "keyword" : "variableName.function";
}

function styleWord(word: string, expected: List["expects"], list: List | undefined): string | null {
  if (NUMBER.test(word)) {
    return "number";
  }
  if (/^(nil$|t$|[:&])/i.test(word)) {
    return "atom";
  }
  if (expected === "name" || word.endsWith(":")) {
    return "variableName.definition";
  }
  const style = expected === "head" && list ? styleHead(word, list) : null;
  if (LINEAR.test(word)) {
    return "operator";
  }
  return style ?? (/^(ifelse|unlesselse|\.[a-z]+)$/i.test(word) ? "keyword" : null);
}

function readDatum(stream: StringStream, state: State): string | null {
  const expected = beginDatum(stream, state);
  if (stream.match(/^[([]/)) {
    const expects = stream.current() === "(" ? "head" : "more";
    state.lists.push({ indent: stream.column() + 1, expects });
    return "bracket";
  }
  if (stream.eat('"')) {
    return readString(stream, state);
  }
  if (stream.match(/^#\\.\w*/)) {
    return "string";
  }
  if (stream.match(/^(#?'|`|,@?)/)) {
    return stream.current().endsWith("'") && stream.match(WORD) ? "atom" : "meta";
  }
  if (!stream.match(WORD)) {
    stream.next();
  }
  return styleWord(stream.current(), expected, state.lists.at(-1));
}

const parser: StreamParser<State> = {
  name: "lisp",
  languageData: { commentTokens: { line: ";;" } },
  startState: () => ({ lists: [], inString: false, commentDepth: 0 }),
  copyState: (state) => ({ ...state, lists: state.lists.map((list) => ({ ...list })) }),
  indent: (state) => (state.inString ? 0 : (state.lists.at(-1)?.indent ?? 0)),

  token(stream, state) {
    if (state.inString) {
      return readString(stream, state);
    }
    if (state.commentDepth === 0 && stream.match("#|")) {
      state.commentDepth = 1;
    }
    if (state.commentDepth > 0) {
      return readComment(stream, state);
    }
    if (stream.eatSpace()) {
      return null;
    }
    if (stream.match(/^;.*/)) {
      return "comment";
    }
    if (stream.match(/^[)\]]/)) {
      state.lists.pop();
      return "bracket";
    }
    return readDatum(stream, state);
  },
};

export const lisp = StreamLanguage.define(parser);
