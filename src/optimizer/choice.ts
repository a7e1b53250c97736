// The setting for one pass, as the machine can really run it.
import type { Cut, Setting } from '../cutting/cut.ts';
import { limitsNear } from '../cutting/limits/limit.ts';
import { highestFeed } from './best-setting.ts';
import { NoSetting } from './errors.ts';
import { coreDiameterMm, diameterAtRpm, type Place, placeAt, topRpmOf } from './facing.ts';
import { onSteps } from './gear-steps.ts';
import { feedAtMost, type Rules } from './rules.ts';
import { bindingAt, type Goal, type Optimum, search } from './search.ts';

export interface Solution extends Optimum {
  /** The way by which a descent came here. */
  path?: Setting[];
}

export type Solver = (cut: Cut, rules: Rules, goal: Goal) => Solution | undefined;

export interface Choice extends Place {
  setting: Solution;
  /** The highest rpm in the pass. Only on a face is it above the setting's. */
  topRpm: number;
}

/** What stops the spindle rising across a face limits the pass as well. */
export function choiceOf(cut: Cut, rules: Rules, setting: Solution): Choice {
  const { operation } = cut;
  if (operation.kind !== 'face') return { cut, setting, topRpm: setting.rpm };
  const outer = { cut, setting };
  const topRpm = topRpmOf(operation, outer, rules);
  const clamped = placeAt(outer, topRpm, diameterAtRpm(outer, topRpm));
  const clamps =
    topRpm > setting.rpm ? bindingAt(limitsNear(clamped.cut, clamped.setting, rules), clamped.setting) : [];
  return { cut, setting: { ...setting, limitedBy: [...new Set([...setting.limitedBy, ...clamps])] }, topRpm };
}

/** Where in a pass a limit can be at its tightest. The innermost place comes last. */
export function placesOf(choice: Choice): Place[] {
  const { operation } = choice.cut;
  if (operation.kind !== 'face') return [choice];
  const coreMm = coreDiameterMm(operation);
  const diameters = [Math.max(diameterAtRpm(choice, choice.topRpm), coreMm), coreMm];
  return [choice, ...diameters.map((diameterMm) => placeAt(choice, choice.topRpm, diameterMm))];
}

const MOST_RETRIES = 20;

/** The slow middle of a face may need a lower feed than its rim. The feed is then capped and the pass solved again. */
export function choose(cut: Cut, rules: Rules, goal: Goal, solve: Solver = search): Choice {
  let capped = rules;
  for (let retries = 0; ; retries++) {
    const setting = onSteps(cut, capped, goal, solve(cut, capped, goal));
    if (!setting) throw new NoSetting(cut, capped);
    const choice = choiceOf(cut, rules, setting);
    if (cut.operation.kind !== 'face' || retries === MOST_RETRIES) return choice;
    const core = placesOf(choice).at(-1) as Place;
    const {
      feedMmPerRev,
      limitedBy: [name = ''],
    } = highestFeed(core.cut, core.setting.rpm, rules);
    if (feedMmPerRev >= setting.feedMmPerRev * (1 - 1e-7)) return choice;
    capped = [...rules, feedAtMost(name, feedMmPerRev)];
  }
}
