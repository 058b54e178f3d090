// The page's entry.
//
//   workbench    joins the editor and the panel      connection   the worker that holds the panel
//   editor       CodeMirror, with lisp and marks     screen       the panel's canvas
//   toolbar      with files, link and storage        readout      the run as text

import { unpackAssets } from "./assets";
import { beginDivider } from "./divider";
import { readLink } from "./link";
import { makeProgram } from "./program";
import { showNotice } from "./readout";
import { listDrafts, readSession } from "./storage";
import { beginTheme } from "./theme";
import { Toolbar } from "./toolbar";
import { Workbench } from "./workbench";

const WELCOME = "Change this program, or click a line's number for a breakpoint.";

/** Opens the link in the address bar, or else calls `otherwise`. */
function followLink(workbench: Workbench, otherwise?: () => void): void {
  const problems: string[] = [];
  const link = readLink(location.hash, problems);
  showNotice("");
  if (link) {
    workbench.open(link);
  } else {
    otherwise?.();
  }
  if (problems.length > 0) {
    showNotice(problems.join(" "));
  }
  workbench.screen.focus();
}

async function main(): Promise<void> {
  beginTheme();
  beginDivider();
  const assets = await unpackAssets();
  const tour = makeProgram("tour.lisp", assets.tour);
  const workbench = new Workbench(assets, {
    changedProgram: () => toolbar.update(),
    wantsFile: () => toolbar.chooseFile(),
  });
  const toolbar: Toolbar = new Toolbar(workbench, tour);

  followLink(workbench, () => {
    const [draft] = listDrafts();
    const session = readSession() ?? (draft && { program: draft.program, draftKey: draft.key });
    workbench.open(session ?? { program: tour });
    showNotice(session ? "" : WELCOME);
  });
  addEventListener("hashchange", () => followLink(workbench));
  addEventListener("pagehide", () => workbench.keepSession());
}

main().catch((error) =>
  showNotice(`Rondo cannot start in this browser, which may be too old: ${error}`),
);
