// Puts the page together.

import { editor } from "monaco-editor/editor";
import { VIEWS } from "../../vscode/src/panel-model";
import { NEXT_BLANK } from "../../vscode/src/protocol";
import { Blanks } from "./blanks";
import { CalculusMenu } from "./calculus-menu";
import { Client } from "./client";
import { byId } from "./dom";
import { createEditor, suggestAgain } from "./editor";
import { Chooser } from "./files/chooser";
import { FileCommands } from "./files/commands";
import { Library } from "./files/library";
import { Navigation } from "./files/navigation";
import { Shelves } from "./files/shelves";
import { registerLanguage } from "./language";
import type { Command } from "./lsp";
import { Panel } from "./panel";
import { Problems } from "./problems";
import { fromLsp } from "./ranges";
import { Results } from "./results";
import { offerSharing } from "./sharing";
import { focusUnlessTouched, handleTouch } from "./touch";
import { guideTour } from "./tour";
import { KEYS } from "./wording";

export function startPlayground(server: WebAssembly.Module, isEmbedded: boolean): void {
  registerLanguage();
  const library = new Library(new Shelves(!isEmbedded));
  // A peek has an editor of its own.
  editor.onDidCreateEditor((made) => {
    made.onDidChangeModel(() => {
      made.updateOptions({ readOnly: library.withModel(made.getModel())?.isReadOnly ?? false });
    });
  });
  const shownIn = createEditor(byId("editor", HTMLElement), isEmbedded);
  const navigation = new Navigation(shownIn, library, isEmbedded);
  const calculusMenu = new CalculusMenu(shownIn, navigation);
  const { connection } = new Client(server, library, {
    onCalculi: (names) => {
      calculusMenu.offer(names);
    },
    onCommand: run,
    onCompletionOvertaken: () => {
      suggestAgain(shownIn);
    },
    onDiagnostics: (published) => {
      problems.receive(published);
    },
  });
  navigation.onShow((file) => {
    connection.show(file);
  });
  const panel = new Panel(shownIn, connection);
  const blanks = new Blanks(shownIn, connection);
  const results = new Results(shownIn, connection, run);
  const problems: Problems = new Problems(shownIn, connection, results);

  function run(command: Command): void {
    const [target] = command.arguments ?? [];
    if (target === undefined) return;
    const { position, range = { start: position, end: position } } = target;
    const view = VIEWS.get(command.command);
    if (view !== undefined) void panel.show(view, fromLsp(range));
    else if (command.command === NEXT_BLANK) void blanks.goToNext(position);
    else void results.runLonger(command, target);
  }

  new Chooser(library, navigation, isEmbedded);
  new FileCommands(library, navigation, shownIn);
  offerSharing(library, navigation);
  if (!isEmbedded) guideTour(library, navigation);
  handleTouch(shownIn, isEmbedded, (position) => problems.showAt(position));
  byId("fix-key", HTMLElement).textContent = KEYS.fix;
  byId("leave-key", HTMLElement).textContent = KEYS.leave;
  navigation.openAddress();
  if (!isEmbedded) focusUnlessTouched(shownIn);
}
