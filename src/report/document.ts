// The parts of a page that needs no script, font or other file.
import { type Content, html, type Markup } from './markup.ts';

/** The policy keeps the page to itself, whatever text it shows. */
export const headOf = (title: string, styles: Content): Markup =>
  html`<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>${styles}</head>`;

/** Columns of words are set to the left, and those of figures to the right. */
export function htmlTable(headings: string[], rows: Content[][], isWords: (column: number) => boolean): Markup {
  const cells = (tag: string, row: Content[]) =>
    html`<tr>${row.map((cell, column) => html`<${tag}${isWords(column) && html` class="left"`}>${cell}</${tag}>`)}</tr>\n`;
  return html`<div class="scroll"><table>${cells('th', headings)}${rows.map((row) => cells('td', row))}</table></div>`;
}

export const captioned = (title: string, caption: string, chart: Markup): Markup =>
  html`<figure><figcaption><b>${title}</b> ${caption}</figcaption>${chart}</figure>`;
