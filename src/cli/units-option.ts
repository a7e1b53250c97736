import { Option } from 'commander';
import { UNIT_SYSTEMS } from '../cutting/inches.ts';

export const unitsOption = (description: string): Option =>
  new Option('--units <system>', description).choices(UNIT_SYSTEMS);
