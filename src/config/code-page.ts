// Which Windows code page a text is in. The file does not say, so its words have to.

export type CodePage = 'windows-1251' | 'windows-1252';

/** Enough to judge by, and quick for any size of file. */
const MOST_WORDS = 5000;

function* firstMatches(text: string, pattern: RegExp): Generator<string> {
  let count = 0;
  for (const [match] of text.matchAll(pattern)) {
    if (!/[^\p{ASCII}]/u.test(match)) continue;
    yield match;
    if (++count === MOST_WORDS) return;
  }
}

/** A grade typed on two keyboard layouts, such as BК6М with a Latin B. */
const MIXED_GRADE = /^(?=.*\d)[\dABCEHKMOPTX\xc0-\xd7]+$/;

/**
 * Both code pages keep their letters above 0xBF. A Russian word is made of those alone, where a western word has one
 * or two among plain letters. Each word votes, and a close vote decides nothing.
 */
function likelier(bytes: Buffer): CodePage | undefined {
  let [cyrillic, western] = [0, 0];
  for (const run of firstMatches(bytes.toString('latin1'), /[\da-zA-Z\xc0-\xff]+/g)) {
    const isGrade = MIXED_GRADE.test(run) && /[\xc2\xca\xcc\xcd\xd0-\xd2\xd5]/.test(run);
    for (const word of run.split(/\d+/).filter((part) => /[\xc0-\xff]/.test(part))) {
      // A lone letter is weak evidence: à, è, Ø and × stand alone in the west, and any other is as in 16К20.
      const weight = word.length === 1 ? 0.25 : 1;
      const isCyrillic = /^[\xc0-\xff]+$|[\xc0-\xff]{4}/.test(word) && !/^[àèéåÀÈÉÅØø×÷]$/.test(word);
      if (isGrade || isCyrillic) cyrillic += weight;
      else western += weight;
    }
  }
  if (western >= 2 * cyrillic) return 'windows-1252';
  return cyrillic >= 2 * western ? 'windows-1251' : undefined;
}

/** Letters, with no more signs than usually stand round a word, or such signs alone. */
const WORD = /^[«»„“”‘‹¿¡]?[°±№§©®€£¥¢•¼½¾]?(?<letters>\p{L}*)(?:(?<![ŠŽŒšžœŸ])[²³°®™])?[…«»“”’‘›]{0,2}$/u;

/** What no word in the code page's own languages has, and words from other code pages often do. */
const MISSPELT: Record<CodePage, RegExp[]> = {
  'windows-1251': [
    // A change of case within a word, but for units such as кВт and МПа.
    /^(?![кмМГ](?:Вт|Па|Гц|Дж|Ом|[АВН]м?)$).*(?:\p{Ll}\p{Lu}(?!\p{Ll}{2})|\p{Lu}{2}\p{Ll})/u,
    /^[ьъы].|[аеиоуыэюяьъй][ьъы]|[бвгджзклмнпрстфхцчшщ]й|[жшчщ]ы|[гкхц]щ|щ[бвгджзклмпстфхцчш]/i,
    /[бвгджзклмнпрстфхцчшщ]{6}|^[бвгджзклмнпрстфхцчшщ]{5}/,
  ],
  // Czech ř and ě, Polish ś, and Turkish ş and ı, as they come out here.
  'windows-1252': [
    /[^\p{ASCII}]{4}|ƒ|ˆ/u,
    /ø[íáì]|ì[a-z]|[a-z]þ|ý.*[ýçü]|[çü].*ý/,
    /\p{Ll}[À-ÖÙ-ÞŠŽŒŸ]|œ(?![uit])|^[ŠŽŒœŸ]\P{ASCII}/u,
  ],
};

function readsWell(page: CodePage, text: string): boolean {
  let [all, odd] = [0, 0];
  for (const word of firstMatches(text, /(?:[a-zA-Z]|[^\p{ASCII}\u00a0\u00ad–—’´·×÷]){1,100}/gu)) {
    const letters = WORD.exec(word)?.groups?.letters;
    const weight = word.replace(/\p{ASCII}/gu, '').length;
    all += weight;
    if (letters === undefined || MISSPELT[page].some((pattern) => pattern.test(letters))) odd += weight;
  }
  return odd <= all / 4;
}

/** Alphabets that also lie above 0xBF, each with its ten or so commonest letters. */
const RUSSIAN = /[оеаинтсрвл]/gi;
const RIVALS = { 'koi8-r': RUSSIAN, 'windows-1253': /[αάοόιίεέτσςνηρ]/gi };
/** Fewer may all be abbreviations, which follow no such rule. */
const LETTERS_TO_COUNT = 12;

function hasLikelierAlphabet(bytes: Buffer): boolean {
  const letters = Buffer.from([...firstMatches(bytes.toString('latin1'), /[\xc0-\xff]/g)].join(''), 'latin1');
  const share = (page: string, common: RegExp) =>
    (new TextDecoder(page).decode(letters).match(common)?.length ?? 0) / letters.length;
  return (
    letters.length >= LETTERS_TO_COUNT &&
    Object.entries(RIVALS).some(([page, common]) => share(page, common) > share('windows-1251', RUSSIAN) + 0.25)
  );
}

/** Undefined if the text could be in either, or reads well in neither. */
export function codePageOf(bytes: Buffer): CodePage | undefined {
  const page = likelier(bytes);
  if (page === 'windows-1251' && hasLikelierAlphabet(bytes)) return undefined;
  return page && readsWell(page, new TextDecoder(page).decode(bytes, { stream: true })) ? page : undefined;
}
