// Builds HTML with all text escaped, and holds the frame and style sheet that the report and the
// page with sliders share.
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Markup that `html` has made. Anything else that is put into a page is text. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((text, part, i) => text + render(contents[i - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return content === false || content === undefined
    ? ''
    : String(content).replace(/[&<>"']/g, (sign) => ENTITIES[sign]);
}

/** The content security policy, under which a page can load nothing and send nothing. */
const POLICY: string =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:; worker-src blob:";

const STYLE: string = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1240px; margin: 0 auto; padding: 24px; }
h1 { font-size: 26px; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 19px; margin: 32px 0 8px; border-bottom: 1px solid #ddd; }
h3 { font-size: 15px; margin: 16px 0 4px; }
p { margin: 4px 0; }
.aside, figcaption { color: #555; font-size: 13px; }
.notice, .warnings { background: #fff6e0; border-left: 4px solid #b57700; padding: 8px 12px; margin: 12px 0; }
.warnings { padding-left: 32px; }
.scroll { max-height: 380px; overflow: auto; width: fit-content; max-width: 100%; }
.tall { max-height: 560px; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 24px 2px 0; text-align: left; white-space: nowrap; }
thead th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #999; }
tbody tr:nth-child(even) { background: #f5f5f5; }
pre, textarea { font: 13px/1.4 ui-monospace, monospace; background: #f5f5f5; padding: 12px; overflow: auto; max-height: 420px; border: 0; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 540px), 1fr)); gap: 8px 40px; }
figure { margin: 0; min-width: 0; }
figure header { display: flex; justify-content: space-between; align-items: baseline; }
svg { max-width: 100%; height: auto; }
.menus { display: flex; flex-wrap: wrap; gap: 4px 14px; font-size: 13px; min-height: 26px; align-items: center; }
button, select, input { font: inherit; font-size: 13px; }
.bench { display: grid; grid-template-columns: minmax(280px, 360px) minmax(0, 1fr); gap: 32px; align-items: start; }
.sliders { position: sticky; top: 8px; display: grid; grid-template-columns: auto minmax(0, 1fr) 92px; gap: 6px 8px; align-items: center; margin-top: 16px; }
.sliders input, .sliders select { min-width: 0; }
.bench .scroll { max-height: 560px; }
.bench .figures { grid-template-columns: repeat(auto-fill, minmax(min(100%, 400px), 1fr)); gap: 8px 24px; }
.busy { grid-column: 1 / -1; opacity: 0; }
[data-ready=false] .busy { opacity: 1; transition: opacity 0s 0.4s; }
[data-ready=false] .bench svg { opacity: 0.35; transition: opacity 0s 0.4s; }
textarea { width: 100%; box-sizing: border-box; }
@media (max-width: 760px) { .bench { display: block; } .sliders { position: static; } }
@media print { button, .menus { display: none; } figure { break-inside: avoid; } .scroll, pre { max-height: none; } }
`;

export interface PageParts {
  readonly title: string;
  readonly body?: Markup;
  /** The data for the script, which finds it as the text of `#data`. */
  readonly data: string;
  /** The script is inserted unescaped, so it must be episweep's own and never a user's text. */
  readonly script: string;
}

/** A whole HTML page, as one file that works offline. */
export function page({ title, body, data, script }: PageParts): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        ${body}
        <div id="data" hidden>${data}</div>
        ${new Markup(`<script>${script}</script>`)}
      </body>
    </html>`.text;
}
