// The page to try a model. It holds nothing of the model, so it needs no token.

import { html, Markup } from "../../reports/markup.js";
import { STYLE } from "../../reports/style.js";
import { PAGE_SCRIPT } from "./script.js";

const FORM_STYLE = `
[hidden] { display: none !important; }
h1 { margin-bottom: 2px; }
main, footer { margin-top: 20px; }
.pair > * { min-width: 0; }
.fields { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(160px, 1fr)); align-items: end; }
label { display: grid; gap: 3px; min-width: 0; font-size: 13px; overflow-wrap: anywhere; }
label.wide { grid-column: 1 / -1; }
label small { display: inline-block; margin-left: 6px; color: var(--muted); }
input, textarea, button { font: inherit; color: inherit; border-radius: 6px; }
input, textarea { width: 100%; padding: 7px 9px; border: 1px solid var(--line); background: var(--page); }
textarea, pre { font: 12px/1.5 ui-monospace, monospace; }
[aria-invalid] { border-color: var(--bad); outline: 1px solid var(--bad); }
button { padding: 8px 22px; border: 0; background: var(--primary); color: #fff; font-weight: 600; cursor: pointer; }
button:disabled { opacity: 0.6; }
form.card > button { align-self: start; }
details.card { display: block; }
label img { width: 128px; height: 128px; margin-top: 6px; object-fit: contain; border-radius: 6px; }
pre { margin: 8px 0 0; white-space: pre-wrap; overflow-wrap: anywhere; }
#answer dd { font-size: 24px; font-weight: 600; overflow-wrap: anywhere; }
#answer .ranking { grid-template-columns: fit-content(50%) 1fr auto; margin-top: 6px; }
#answer .panel { max-height: 520px; padding: 0; }
#answer th { position: sticky; top: 0; background: var(--panel); white-space: nowrap; }
.note { padding-left: 10px; border-left: 3px solid var(--tone); }
`;

export function tryItPage(): string {
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <link rel="icon" href="data:,">
      <title>Try the model</title>
      <style>${new Markup(STYLE + FORM_STYLE)}</style>
    </head>
    <body>
      <header>
        <p class="muted">Try the model</p>
        <h1 id="name">Lathe</h1>
        <p id="about" class="muted"></p>
      </header>
      <main class="pair">
        <div class="stack">
          <form id="sign-in" class="card" hidden>
            <label>Token <input id="token" type="password" autocomplete="off" required></label>
            <button>Continue</button>
          </form>
          <form id="ask" class="card" hidden>
            <h2>Input</h2>
            <div id="fields" class="fields"></div>
            <button>Predict</button>
          </form>
          <label id="whole-file" class="card" hidden>
            <span>Or a whole file <small>CSV, JSON, Parquet or a workbook</small></span>
            <input id="upload" type="file">
          </label>
        </div>
        <div class="stack">
          <div class="card">
            <h2>Answer</h2>
            <div id="answer" class="stack" aria-live="polite"><p class="muted">Nothing asked yet.</p></div>
          </div>
          <details id="exchange" class="card" hidden>
            <summary>The request and its response</summary>
            <pre id="request"></pre>
            <pre id="response"></pre>
          </details>
        </div>
      </main>
      <footer class="muted">
        <a href="openapi.json">OpenAPI</a> · <a href="metrics">Metrics</a> · <a href="health">Health</a>
      </footer>
      <script type="module">${new Markup(PAGE_SCRIPT)}</script>
    </body>
    </html>\n`.source;
}
