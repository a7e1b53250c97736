// Options that several commands have.
import { Option } from 'commander';
import { findMachine } from '../config/shipped.ts';
import { UNIT_SYSTEMS } from '../cutting/inches.ts';

export const machineOption = (): Option =>
  new Option('--machine <file>', "the machine file, or a shipped one's name")
    .argParser(findMachine)
    .makeOptionMandatory();

export const unitsOption = (description: string): Option =>
  new Option('--units <system>', description).choices(UNIT_SYSTEMS);

/** The parser for an option that may be repeated. */
export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
