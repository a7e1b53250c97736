export const entry = (values: readonly number[] | undefined, index: number): number => values?.[index] ?? 0;

/** As `values.with`, which is several times slower in Node.js 20. */
export function withEntry(values: readonly number[], index: number, value: number): number[] {
  const copy = values.slice();
  copy[index] = value;
  return copy;
}

export const dot = (a: readonly number[], b: readonly number[]): number => {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] ?? 0);
  return sum;
};

export const spanOf = (values: readonly number[]): [min: number, max: number] => [
  values.reduce((a, b) => Math.min(a, b), Infinity),
  values.reduce((a, b) => Math.max(a, b), -Infinity),
];
