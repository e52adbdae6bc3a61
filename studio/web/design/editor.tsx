// The YAML of one draft, in CodeMirror. Tab leaves it, so that the keyboard is never trapped.

import { defaultKeymap, history, historyField, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Draft } from "./drafts";
import type { Mistake } from "./mistakes";

interface EditorProps {
  label: string;
  draft: Draft;
  mistake?: Mistake;
  onText: (text: string) => void;
}

// So that an edit can still be undone after a look at another view.
const closedEditors = new Map<string, unknown>();
const keptFields = { history: historyField };

function diagnosticsOf({ state }: EditorView, mistake?: Mistake): Diagnostic[] {
  if (mistake?.offset === undefined) {
    return [];
  }
  const from = Math.min(mistake.offset, state.doc.length);
  return [{ from, to: state.doc.lineAt(from).to, severity: "error", message: mistake.text }];
}

export function Editor({ label, draft, mistake, onText }: EditorProps): JSX.Element {
  const { text } = draft;
  const identity = `${label} ${draft.startedAt}`;
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const latest = useRef({ text, onText });
  latest.current = { text, onText };
  useLayoutEffect(() => {
    const tell = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged && state.doc.toString() !== latest.current.text) {
        latest.current.onText(state.doc.toString());
      }
    });
    const extensions = [
      lineNumbers(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      yaml(),
      syntaxHighlighting(classHighlighter),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      tell,
    ];
    const closed = closedEditors.get(identity);
    const state = closed
      ? EditorState.fromJSON(closed, { extensions }, keptFields)
      : EditorState.create({ doc: text, extensions });
    const editor = new EditorView({ state, parent: holder.current ?? undefined });
    view.current = editor;
    return () => {
      closedEditors.set(identity, editor.state.toJSON(keptFields));
      editor.destroy();
    };
  }, [identity]);
  useLayoutEffect(() => {
    const editor = view.current;
    if (editor && editor.state.doc.toString() !== text) {
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text } });
    }
    editor?.dispatch(setDiagnostics(editor.state, diagnosticsOf(editor, mistake)));
  }, [identity, text, mistake?.text, mistake?.offset]);
  return <div class="editor" ref={holder} />;
}
