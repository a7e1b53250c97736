// Names of steels and tool grades, which shops type in Cyrillic, in Latin letters that sound or look the same, or mixed.

/** For each Cyrillic letter, how it is transliterated. */
const SOUNDS: Record<string, string> = {
  А: 'A',
  Б: 'B',
  В: 'V|W',
  Г: 'G',
  Д: 'D',
  Е: 'E',
  Ж: 'ZH',
  З: 'Z',
  И: 'I',
  Й: 'Y|J|I',
  К: 'K',
  Л: 'L',
  М: 'M',
  Н: 'N',
  О: 'O',
  П: 'P',
  Р: 'R',
  С: 'S',
  Т: 'T',
  У: 'U',
  Ф: 'F',
  Х: 'KH|CH|H',
  Ц: 'TS',
  Ч: 'CH',
  Ш: 'SH',
  Ы: 'Y',
  Ь: '',
  Ю: 'YU',
};

/** Letter for letter, these look the same. */
const LOOKS = { cyrillic: 'АВЕКМНОРСТУХ', latin: 'ABEKMHOPCTYX' };

const bare = (name: string) =>
  name
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s\p{P}]/gu, '');

function spellingsOf(letter: string): string {
  const twin = LOOKS.latin[LOOKS.cyrillic.indexOf(letter)] ?? LOOKS.cyrillic[LOOKS.latin.indexOf(letter)];
  const own = `\\u{${letter.codePointAt(0)?.toString(16)}}`;
  return `(?:${[own, twin, SOUNDS[letter]].filter((spelling) => spelling !== undefined).join('|')})`;
}

/** Whether `typed` is a way to write `name`. Letter case, spaces and punctuation do not matter. */
export const spells = (typed: string, name: string): boolean =>
  new RegExp(`^${[...bare(name)].map(spellingsOf).join('')}$`, 'u').test(bare(typed));
