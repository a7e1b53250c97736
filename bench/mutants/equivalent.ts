/** Mutants of the guard that no test can kill, each as `npm run mutants` prints it, with the reason. */
export const EQUIVALENT: Record<string, string> = {
  'feed === verdict.feedOverridePercent && speed === verdict.speedOverridePercent -> false':
    'It gives an equal copy of the verdict in place of the verdict. The comparison only spares garbage.',
  'holdWanted === verdict.feedHold -> false':
    'It writes the feed hold that the verdict already has into a copy. The comparison only spares garbage.',
};
