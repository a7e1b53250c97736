/** HTML or SVG that is safe to emit. Only the `html` tag makes it, so users' text always stays text. */
export interface Markup {
  readonly markup: string;
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** XML cannot hold these, even escaped. */
const NOT_IN_XML = /[^\P{Cc}\t\n\r]|[\p{Cs}\ufffe\uffff]/gu;

const escaped = (text: string): string =>
  text.replace(NOT_IN_XML, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function render(content: Content): string {
  if (content === undefined || content === false) return '';
  // A number is a coordinate; figures for the reader come as strings.
  if (typeof content === 'number') return String(Math.round(content * 10) / 10);
  if (typeof content === 'string') return escaped(content);
  return 'markup' in content ? content.markup : content.map(render).join('');
}

export const html = (parts: TemplateStringsArray, ...values: Content[]): Markup => ({
  markup: parts.reduce((text, part, index) => text + render(values[index - 1]) + part),
});
