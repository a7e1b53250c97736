import { html } from '../../src/report/markup.ts';
import { SUITE } from './baseline.ts';
import { type Check, type Result, sentenceOf } from './judge.ts';

export const JUNIT_OPENING = `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="${SUITE}"`;

function counts(checks: readonly Check[]) {
  const count = (wanted: Check['status']) => checks.filter(({ status }) => status === wanted).length;
  return html`tests="${checks.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped') + count('short')}"`;
}

function testCase(id: string, check: Check) {
  const tag = { passed: undefined, short: 'skipped', failed: 'failure', skipped: 'skipped' }[check.status];
  const reason = tag && html`<${tag} message="${sentenceOf(check)}"/>`;
  return html`    <testcase classname="${id}" name="${check.name}">${reason}</testcase>\n`;
}

/** A suite for each scenario, and a case for each check. */
export function junitXml(results: readonly Result[]): string {
  const suites = results.map(
    ({ id, checks }) =>
      html`  <testsuite name="${id}" ${counts(checks)}>\n${checks.map((check) => testCase(id, check))}  </testsuite>\n`,
  );
  const rest = html` ${counts(results.flatMap(({ checks }) => checks))}>\n${suites}</testsuites>\n`;
  return JUNIT_OPENING + rest.markup;
}
