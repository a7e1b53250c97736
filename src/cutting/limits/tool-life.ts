import { lifeMin } from '../laws.ts';
import { atLeast, type LimitRule } from './limit.ts';

export const toolLife: LimitRule = (cut, near) => {
  if (cut.lifeMin === undefined) return [];
  const life = lifeMin(cut, near);
  return life ? [atLeast('toolLife', life, cut.lifeMin, 'min')] : [];
};
