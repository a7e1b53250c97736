/** The keys and indexes that lead to a value in a file's data. */
export type Path = readonly PropertyKey[];

export const valueAt = (data: unknown, path: Path): unknown =>
  path.reduce((value, key) => (Object.hasOwn(Object(value), key) ? Reflect.get(Object(value), key) : undefined), data);
