// What the page's Python calls in JavaScript.

import { Painter } from "./painter.js";

globalThis.lvBridge = { Painter };
