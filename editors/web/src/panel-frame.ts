// The extension's panel, in a frame of the page.

import "./panel-frame.css";
import "../../vscode/src/webview/panel";
